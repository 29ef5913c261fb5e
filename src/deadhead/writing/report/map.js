// The map. A Leaflet layer for each leg would take seconds at city scale, so all legs share one
// canvas, which is painted a batch per frame and never blocks the page.

const WORK_PER_FRAME = 18000; // in corners
const STROKE_WORK = 10;
const LEGS_AT_FULL_INK = 600;
const MOST_LEGS_PAINTED = 150000; // more only darken the view; zooming in brings out the rest
const MOST_ARROWS = 400;
const MOST_LABELLED_LEGS = 5000;
const HOVER_PIXELS = 9;

class RouteMap {
  constructor(plan, onPick) {
    Object.assign(this, { plan, routes: plan.routes, canvas: element("canvas") });
    const crs = plan.geographic ? L.CRS.EPSG3857 : L.CRS.Simple;
    const zooms = { minZoom: plan.geographic ? 0 : -12, maxZoom: plan.geographic ? 19 : 14, zoomSnap: 0.1 };
    this.map = L.map("map", { crs, attributionControl: false, ...zooms });
    this.stops = this.project(plan.stops.x, plan.stops.y);
    this.pickups = this.project(plan.leftOut.x, plan.leftOut.y);
    this.dropoffs = this.project(plan.leftOut.to_x, plan.leftOut.to_y);
    this.scenery = new Scenery(plan, this.map);
    this.credits = L.control.attribution({ prefix: false }).addTo(this.map);
    if (plan.scenery.attribution) this.credits.addAttribution(element("span", {}, plan.scenery.attribution).innerHTML);
    this.fit(plan.view);
    this.overlay = L.svgOverlay(this.canvas, this.map.getBounds()).addTo(this.map); // takes any element
    const inMiles = ["mi", "ft", "yd"].includes(plan.units.length);
    if (plan.geographic) L.control.scale({ imperial: inMiles, metric: !inMiles }).addTo(this.map);
    new ResizeObserver(() => this.map.invalidateSize()).observe(byId("map"));
    this.map.on("moveend", () => this.paint());
    this.map.on("mousemove", (event) => showTip(this.describe(event), event.originalEvent));
    this.map.on("mouseout movestart", () => showTip(null));
    this.map.on("click", (event) => {
      const row = this.nearestStop(event.latlng);
      if (row >= 0) onPick(plan.routeOf(row));
    });
  }

  // Positions in pixels at zoom 0, from which any view is a scale and a shift.
  project(east, north) {
    const points = { x: new Float64Array(east.length), y: new Float64Array(east.length) };
    east.forEach((_, row) => {
      ({ x: points.x[row], y: points.y[row] } = this.map.project([north[row], east[row]], 0));
    });
    return points;
  }

  fit(points) {
    const bounds = L.latLngBounds(points.map(([east, north]) => [north, east]));
    this.map.invalidateSize().fitBounds(bounds, { padding: [30, 30], maxZoom: this.plan.geographic ? 17 : 8, animate: false });
  }

  show(routes) {
    this.routes = routes;
    const few = routes.length === 1 && routes[0].stops < 2000;
    this.fit(few ? range(routes[0].first, routes[0].end).flatMap((row) => this.extentOf(row)) : this.plan.view);
    this.paint();
  }

  // A stop, and two corners of the box around any way to it, as east and north.
  extentOf(row) {
    const [{ x, y }, { paths }] = [this.plan.stops, this.scenery];
    const corners = (paths.size(row) ? [0, 2] : []).map((at) => this.map.unproject([paths.side(row, at), paths.side(row, at + 1)], 0));
    return [[x[row], y[row]], ...corners.map(({ lng, lat }) => [lng, lat])];
  }

  get showsUnassigned() {
    return byId("show-unassigned").checked && this.routes.length === this.plan.routes.length;
  }

  showUnassigned(row) {
    const { x, y, to_x, to_y } = this.plan.leftOut;
    byId("show-unassigned").checked = true;
    this.fit([[x[row], y[row]], [to_x[row], to_y[row]]]);
    byId("map-panel").scrollIntoView({ block: "nearest" });
  }

  showStop(row) {
    this.map.panTo([this.plan.stops.y[row], this.plan.stops.x[row]]);
  }

  showStreets(box) {
    const attribution = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
    if (!this.streets) {
      this.streets = L.tileLayer(box.dataset.tiles, { attribution, maxZoom: 19 });
      this.streets.on("tileerror", () => (byId("map-note").textContent = "The streets could not be loaded."));
    }
    box.checked ? this.streets.addTo(this.map) : this.streets.remove();
  }

  paint() {
    cancelAnimationFrame(this.frame);
    const size = this.map.getSize();
    const scale = this.map.getZoomScale(this.map.getZoom(), 0);
    const corner = this.map.getPixelBounds().min;
    this.overlay.setBounds(this.map.getBounds());
    this.pen = freshContext(this.canvas, size.x, size.y);
    this.screen = L.bounds([-8, -8], size.add([8, 8]));
    this.pixel = (points, row) => L.point(points.x[row] * scale - corner.x, points.y[row] * scale - corner.y);
    this.pen.lineJoin = "round";
    const bounds = L.bounds(corner.divideBy(scale), corner.add(size).divideBy(scale));
    this.view = { scale, corner, bounds, screen: this.screen };
    const legs = this.legsWithin(bounds);
    this.canvas.dataset.legs = legs.length;
    this.canvas.ariaBusy = true;
    this.paintAFrame(this.painting(legs));
  }

  // The rows at which the legs in view end, shuffled so that a part looks like the whole.
  legsWithin({ min, max }) {
    const [{ x, y }, { action }, { paths }] = [this.stops, this.plan.stops, this.scenery];
    const [loaded, empty] = [byId("show-loaded").checked, byId("show-empty").checked];
    const legs = [];
    for (const route of this.routes) {
      for (let row = route.first + 1; row < route.end; row++) {
        if (!(action[row] === DROPOFF ? loaded : empty)) continue;
        if (Math.max(x[row - 1], x[row], paths.side(row, 2)) < min.x || Math.min(x[row - 1], x[row], paths.side(row, 0)) > max.x) continue;
        if (Math.max(y[row - 1], y[row], paths.side(row, 3)) < min.y || Math.min(y[row - 1], y[row], paths.side(row, 1)) > max.y) continue;
        const other = Math.floor(((row * 0.6180339887) % 1) * (legs.length + 1));
        legs.push(legs[other]);
        legs[other] = row;
      }
    }
    const painted = legs.slice(0, MOST_LEGS_PAINTED);
    const layers = [true, false].map((kind) => painted.filter((row) => (action[row] === DROPOFF) === kind));
    // Empty legs are short, so in a crowd they only show on top.
    return (legs.length > LEGS_AT_FULL_INK ? layers : layers.reverse()).flat();
  }

  // Yields how many corners each step has drawn.
  *painting(legs) {
    if (byId("show-roads").checked) yield* this.scenery.paintStreets(this.pen, this.view);
    const ink = Math.min(1, (LEGS_AT_FULL_INK / legs.length) ** 0.55);
    for (const row of legs) yield this.paintLeg(row, ink, legs.length <= MOST_ARROWS);
    this.pen.setLineDash([]);
    this.scenery.paintZones(this.pen, this.view, byId("show-zones").checked);
    this.pen.globalAlpha = 1;
    for (const kind in LANDMARKS) if (byId(`show-${kind}`).checked) paintLandmarks(this.pen, kind, this.landmarksOf(kind));
    if (this.showsUnassigned) this.paintUnassigned();
    if (legs.length <= MOST_LABELLED_LEGS) this.paintLabels(legs);
    this.canvas.ariaBusy = false;
  }

  paintAFrame(painting) {
    for (let work = 0; work < WORK_PER_FRAME; ) {
      const { done, value: corners } = painting.next();
      if (done) return;
      work += corners + STROKE_WORK;
    }
    this.frame = requestAnimationFrame(() => this.paintAFrame(painting));
  }

  // The pixels along which a vehicle comes to this stop.
  legShape(row) {
    const points = this.scenery.paths.pixels(row, this.view, [this.pixel(this.stops, row - 1)]);
    points.push(this.pixel(this.stops, row));
    return points;
  }

  paintLeg(row, ink, withArrow) {
    const loaded = this.plan.stops.action[row] === DROPOFF;
    const points = this.legShape(row);
    const colour = loaded ? this.plan.routeOf(row).colour : this.plan.colours.empty;
    Object.assign(this.pen, { globalAlpha: loaded || ink === 1 ? ink : ink / 2, strokeStyle: colour, fillStyle: colour });
    this.pen.lineWidth = loaded && ink === 1 ? 1.8 : 1;
    this.paintLine(points, loaded ? [] : [4, 3]);
    // The last step, from the kerb to the door, is too short to give the arrow its heading.
    const to = points.at(-1);
    if (loaded && withArrow) this.paintArrowhead(points.findLast((point) => point.distanceTo(to) > 8) ?? points[0], to);
    return points.length;
  }

  paintLine(points, dashes) {
    this.pen.setLineDash(dashes);
    this.pen.beginPath();
    trace(this.pen, points, this.screen);
    this.pen.stroke();
  }

  paintArrowhead(from, to) {
    const heading = Math.atan2(to.y - from.y, to.x - from.x);
    this.pen.beginPath();
    this.pen.moveTo(to.x, to.y);
    for (const turn of [-0.4, 0.4]) {
      this.pen.lineTo(to.x - 8 * Math.cos(heading + turn), to.y - 8 * Math.sin(heading + turn));
    }
    this.pen.fill();
  }

  landmarksOf(kind) {
    const shown = new Set(this.routes);
    // A charger is listed once, whoever uses it.
    const rows = this.plan.landmarks[kind].filter((row) => kind === "charger" || shown.has(this.plan.routeOf(row)));
    return rows.map((row) => this.pixel(this.stops, row));
  }

  paintLabels(legs) {
    const rows = [...new Set(legs.flatMap((row) => [row - 1, row]))].sort((a, b) => a - b);
    const stops = rows.map((row) => ({ row, pixel: this.pixel(this.stops, row) })).filter(({ pixel }) => this.screen.contains(pixel));
    this.pen.setLineDash([]);
    const badges = this.routes.length === 1 ? paintNumbers(this.pen, this.plan, stops) : [];
    this.canvas.dataset.badges = badges.length;
    paintNames(this.pen, this.plan, stops, this.screen, badges);
  }

  paintUnassigned() {
    const count = this.pickups.x.length;
    Object.assign(this.pen, { strokeStyle: this.plan.colours.unassigned, fillStyle: this.plan.colours.unassigned });
    for (let row = 0; row < count; row++) {
      const at = this.pixel(this.pickups, row);
      if (count > MOST_ARROWS) this.pen.fillRect(at.x - 1, at.y - 1, 2, 2);
      else this.paintCross(at, this.pixel(this.dropoffs, row));
    }
  }

  paintCross(pickup, dropoff) {
    this.pen.lineWidth = 1;
    this.paintLine([pickup, dropoff], [1, 3]);
    this.pen.lineWidth = 2.2;
    for (const lean of [-4, 4]) this.paintLine([pickup.add([-4, lean]), pickup.add([4, -lean])], []);
  }

  describe({ latlng, containerPoint }) {
    const { request, reason } = this.plan.leftOut;
    const all = [{ first: 0, end: this.showsUnassigned ? request.length : 0 }];
    const leftOut = this.nearest(this.pickups, all, latlng);
    if (leftOut >= 0) return `Unassigned: ${request[leftOut]} ${reason[leftOut]}`;
    const stop = this.nearestStop(latlng);
    if (stop >= 0) return this.plan.describeStop(stop);
    return this.scenery.zoneAt(this.pen, containerPoint)?.name ?? null;
  }

  nearestStop(latlng) {
    return this.nearest(this.stops, this.routes, latlng);
  }

  nearest({ x, y }, ranges, latlng) {
    const at = this.map.project(latlng, 0);
    let [best, least] = [-1, (HOVER_PIXELS / this.map.getZoomScale(this.map.getZoom(), 0)) ** 2];
    for (const { first, end } of ranges) {
      for (let row = first; row < end; row++) {
        const apart = (x[row] - at.x) ** 2 + (y[row] - at.y) ** 2;
        if (apart < least) [best, least] = [row, apart];
      }
    }
    return best;
  }
}
