// What stands on the map's legs: landmarks, the numbers of one vehicle's stops, and the names of places.

const MOST_NUMBERS = 250;
const MOST_NAMES = 60;
const [BADGE, NUMBERS_IN_BADGE] = [18, 3]; // its height in pixels, and how many it spells out
const INK = "#1c2430";

// Each is a regular polygon. Later ones are painted on top.
const LANDMARKS = {
  break: { corners: 12, turn: 0, fillStyle: "#f2b5cf", strokeStyle: INK },
  charger: { corners: 4, turn: 0, fillStyle: "#f6dd8f", strokeStyle: INK },
  end: { corners: 4, turn: 0.5, fillStyle: "#fff", strokeStyle: INK },
  depot: { corners: 4, turn: 0.5, fillStyle: INK, strokeStyle: "#fff" },
};

function paintLandmarks(pen, kind, pixels) {
  const { corners, turn, ...colours } = LANDMARKS[kind];
  const radius = pixels.length > 300 ? 2.5 : pixels.length > 30 ? 4 : 7;
  Object.assign(pen, colours, { lineWidth: radius / 5 }).setLineDash([]);
  for (const { x, y } of pixels) {
    pen.beginPath();
    for (let corner = 0; corner < corners; corner++) {
      const angle = (2 * Math.PI * (corner + turn)) / corners;
      pen.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    }
    for (const step of ["closePath", "fill", "stroke"]) pen[step]();
  }
}

// `stops` have a `row` and a `pixel`. Those that would cover each other share a badge.
function paintNumbers(pen, plan, stops) {
  if (stops.length > MOST_NUMBERS) return [];
  const groups = [];
  for (const { row, pixel } of stops) {
    const near = groups.find((group) => group.pixel.distanceTo(pixel) < BADGE);
    near ? near.rows.push(row) : groups.push({ pixel, rows: [row] });
  }
  Object.assign(pen, { font: "bold 11px sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#fff", lineWidth: 1.5 });
  return groups.map(({ pixel: { x, y }, rows }) => {
    const numbers = rows.slice(0, NUMBERS_IN_BADGE).map((row) => plan.orderOf(row));
    const text = numbers.join(", ") + (rows.length > numbers.length ? ", …" : "");
    const width = Math.max(BADGE, pen.measureText(text).width + 9);
    const corner = L.point(x - width / 2, y - BADGE - 5); // above the stop, whose mark stays in sight
    pen.fillStyle = INK;
    pen.beginPath();
    pen.roundRect(corner.x, corner.y, width, BADGE, BADGE / 2);
    pen.fill();
    pen.stroke();
    Object.assign(pen, { fillStyle: "#fff" }).fillText(text, x, corner.y + BADGE / 2 + 0.5);
    return L.bounds(corner, corner.add([width, BADGE]));
  });
}

// A name is left out where it would cover something that is `taken`.
function paintNames(pen, plan, stops, screen, taken) {
  const named = new Map();
  for (const { row, pixel } of stops) if (plan.nameAt(row)) named.set(plan.nameAt(row), pixel);
  if (named.size > MOST_NAMES) return;
  Object.assign(pen, { font: "12px sans-serif", textAlign: "left", textBaseline: "top", fillStyle: INK, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
  for (const [name, { x, y }] of named) {
    const width = Math.min(pen.measureText(name).width, 160);
    const corner = L.point(x > screen.getCenter().x ? x - 9 - width : x + 9, y - 3);
    const box = L.bounds(corner, corner.add([width, 13]));
    if (taken.some((other) => other.overlaps(box))) continue;
    taken.push(box);
    for (const paint of ["strokeText", "fillText"]) pen[paint](name, corner.x, corner.y, width);
  }
}
