// Lines with many corners: legs that bend, streets and zones.

const FINEST_PIXELS = 1.2; // a corner this near to the last one drawn is skipped
const CORNERS_PER_STROKE = 2000;

// Encoded polylines, decoded into pixels at zoom 0. A city has millions of corners, so they are kept
// in single precision, which is enough as offsets from a point nearby.
class Lines {
  constructor(texts, frame) {
    let numbers = 0;
    for (const text of texts) for (let at = 0; at < (text?.length ?? 0); at++) numbers += text.charCodeAt(at) < 95;
    [this.frame, this.count] = [frame, texts.length];
    this.start = new Uint32Array(texts.length + 1);
    this.xy = new Float32Array(numbers);
    this.boxes = new Float32Array(4 * texts.length);
    texts.forEach((text, line) => this.decode(text ?? "", line));
  }

  // By arithmetic, as a number may have more than the 32 bits that `<<` keeps.
  decode(text, line) {
    const [sums, box] = [[0, 0], [Infinity, Infinity, -Infinity, -Infinity]];
    let [end, axis, number, weight] = [this.start[line], 0, 0, 1];
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at) - 63;
      number += (code & 31) * weight;
      weight *= 32;
      if (code >= 32) continue;
      sums[axis] += number % 2 ? -(number + 1) / 2 : number / 2;
      (number = 0), (weight = 1), (axis = 1 - axis);
      if (axis) continue;
      const x = (this.xy[end++] = this.frame.x(sums));
      const y = (this.xy[end++] = this.frame.y(sums));
      (box[0] = Math.min(box[0], x)), (box[1] = Math.min(box[1], y));
      (box[2] = Math.max(box[2], x)), (box[3] = Math.max(box[3], y));
    }
    this.start[line + 1] = end;
    this.boxes.set(box, 4 * line);
  }

  size(line) {
    return (this.start[line + 1] - this.start[line]) / 2;
  }

  // Its least x and y, and its greatest. A line with no corners has them the wrong way round.
  side(line, which) {
    return this.boxes[4 * line + which] + (which % 2 ? this.frame.origin.y : this.frame.origin.x);
  }

  meets(line, { min, max }) {
    return this.side(line, 0) <= max.x && this.side(line, 1) <= max.y && this.side(line, 2) >= min.x && this.side(line, 3) >= min.y;
  }

  // Add a line's corners on the screen to a list of pixels.
  pixels(line, { scale, corner }, points = []) {
    const [dx, dy] = [this.frame.origin.x * scale - corner.x, this.frame.origin.y * scale - corner.y];
    let last = points.at(-1);
    for (let at = this.start[line], end = this.start[line + 1]; at < end; at += 2) {
      const x = this.xy[at] * scale + dx;
      const y = this.xy[at + 1] * scale + dy;
      if (last && at + 2 < end && Math.abs(x - last.x) + Math.abs(y - last.y) < FINEST_PIXELS) continue;
      points.push((last = new L.Point(x, y)));
    }
    return points;
  }
}

// How an encoded pair of whole numbers becomes a pixel at zoom 0, less `origin`.
function encodingFrame(plan, map) {
  const { digits, shift, stretch } = plan.scenery;
  const [unit, middle] = [10 ** -digits, (plan.view[0][0] + plan.view[1][0]) / 2];
  const origin = map.project([plan.view[0][1], plan.view[0][0]], 0);
  if (!plan.geographic) {
    const x = (pair) => (pair[0] * unit - shift[0]) * stretch - origin.x;
    return { origin, x, y: (pair) => (shift[1] - pair[1] * unit) * stretch - origin.y };
  }
  // Leaflet's own Mercator would make two objects for each corner.
  const nearby = (east) => east + 360 * Math.round((middle - east) / 360);
  const height = (north) => Math.atanh(Math.sin((Math.max(Math.min(north, 85.0511), -85.0511) * Math.PI) / 180));
  const x = (pair) => 128 * (1 + nearby(pair[1] * unit) / 180) - origin.x;
  return { origin, x, y: (pair) => 128 * (1 - height(pair[0] * unit) / Math.PI) - origin.y };
}

// Add a line to the pen's path, but only what is on the screen: dashes off it cost time too.
function trace(pen, points, { min, max }) {
  const isSeen = ({ x, y }) => x >= min.x && x <= max.x && y >= min.y && y <= max.y;
  let isDown = false;
  for (let at = 1; at < points.length; at++) {
    const isWhole = isSeen(points[at]);
    const ends = isWhole && (isDown || isSeen(points[at - 1])) ? null : L.LineUtil.clipSegment(points[at - 1], points[at], { min, max });
    if (ends === false) continue;
    const [from, to] = [ends?.[0] ?? points[at - 1], ends?.[1] ?? points[at]];
    if (!isDown) pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
    isDown = isWhole;
  }
}

class Scenery {
  constructor(plan, map) {
    const frame = encodingFrame(plan, map);
    this.colours = plan.colours;
    this.paths = new Lines(plan.stops.path ?? plan.stops.action.map(() => null), frame);
    this.streets = new Lines(plan.scenery.streets, frame);
    this.zones = plan.scenery.zones.map(([name, rings]) => ({ name, rings: new Lines(rings, frame) }));
    this.painted = [];
  }

  // Yields the corners of each stroke, so that its caller can spread them over frames.
  *paintStreets(pen, view) {
    Object.assign(pen, { strokeStyle: this.colours.street, lineWidth: view.scale > 2 ** 15 ? 3 : view.scale > 2 ** 13 ? 1.4 : 0.7 });
    for (let line = 0; line < this.streets.count; ) {
      let corners = 0;
      pen.beginPath();
      for (; line < this.streets.count && corners < CORNERS_PER_STROKE; line++) {
        if (!this.streets.meets(line, view.bounds)) continue;
        trace(pen, this.streets.pixels(line, view), view.screen);
        corners += this.streets.size(line);
      }
      pen.stroke();
      yield corners;
    }
  }

  paintZones(pen, view, isShown) {
    Object.assign(pen, { strokeStyle: this.colours.zone, fillStyle: this.colours.zone, lineWidth: 1 });
    this.painted = this.zones.filter(({ rings }) => isShown && rings.meets(0, view.bounds));
    for (const zone of this.painted) {
      zone.shape = new Path2D();
      for (let ring = 0; ring < zone.rings.count; ring++) {
        const points = L.PolyUtil.clipPolygon(zone.rings.pixels(ring, view), view.screen);
        points.forEach(({ x, y }, at) => (at ? zone.shape.lineTo(x, y) : zone.shape.moveTo(x, y)));
        zone.shape.closePath();
      }
      pen.globalAlpha = 0.16;
      pen.fill(zone.shape, "evenodd");
      pen.globalAlpha = 0.8;
      pen.stroke(zone.shape);
    }
  }

  zoneAt(pen, { x, y }) {
    return this.painted.find(({ shape }) => pen.isPointInPath(shape, x * devicePixelRatio, y * devicePixelRatio, "evenodd"));
  }
}
