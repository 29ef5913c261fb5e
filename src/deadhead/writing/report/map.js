// The map. A Leaflet layer for each leg would take seconds at city scale, so all legs share one
// canvas, which is painted a batch per frame and never blocks the page.

const LEGS_PER_FRAME = 1500;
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
    this.fit(plan.view);
    this.overlay = L.svgOverlay(this.canvas, this.map.getBounds()).addTo(this.map); // takes any element
    const inMiles = ["mi", "ft", "yd"].includes(plan.units.length);
    if (plan.geographic) L.control.scale({ imperial: inMiles, metric: !inMiles }).addTo(this.map);
    new ResizeObserver(() => this.map.invalidateSize()).observe(byId("map"));
    this.map.on("moveend", () => this.paint());
    this.map.on("mousemove", (event) => showTip(this.describe(event.latlng), event.originalEvent));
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
    const { x, y } = this.plan.stops;
    const few = routes.length === 1 && routes[0].stops < 2000;
    this.fit(few ? x.slice(routes[0].first, routes[0].end).map((east, at) => [east, y[routes[0].first + at]]) : this.plan.view);
    this.paint();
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
      L.control.attribution({ prefix: false }).addTo(this.map);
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
    const legs = this.legsWithin(L.bounds(corner.divideBy(scale), corner.add(size).divideBy(scale)));
    this.canvas.dataset.legs = legs.length;
    this.canvas.ariaBusy = true;
    this.paintFrom(legs, 0);
  }

  // The rows at which the legs in view end, shuffled so that a part looks like the whole.
  legsWithin({ min, max }) {
    const [{ x, y }, { action }] = [this.stops, this.plan.stops];
    const [loaded, empty] = [byId("show-loaded").checked, byId("show-empty").checked];
    const legs = [];
    for (const route of this.routes) {
      for (let row = route.first + 1; row < route.end; row++) {
        if (!(action[row] === DROPOFF ? loaded : empty)) continue;
        if (Math.max(x[row - 1], x[row]) < min.x || Math.min(x[row - 1], x[row]) > max.x) continue;
        if (Math.max(y[row - 1], y[row]) < min.y || Math.min(y[row - 1], y[row]) > max.y) continue;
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

  paintFrom(legs, first) {
    const ink = Math.min(1, (LEGS_AT_FULL_INK / legs.length) ** 0.55);
    const end = Math.min(first + LEGS_PER_FRAME, legs.length);
    for (let at = first; at < end; at++) this.paintLeg(legs[at], ink, legs.length <= MOST_ARROWS);
    if (end < legs.length) {
      this.frame = requestAnimationFrame(() => this.paintFrom(legs, end));
      return;
    }
    this.pen.globalAlpha = 1;
    for (const kind in LANDMARKS) if (byId(`show-${kind}`).checked) paintLandmarks(this.pen, kind, this.landmarksOf(kind));
    if (this.showsUnassigned) this.paintUnassigned();
    if (legs.length <= MOST_LABELLED_LEGS) this.paintLabels(legs);
    this.canvas.ariaBusy = false;
  }

  // The pixels along which a vehicle comes to this stop.
  legShape(row) {
    return [this.pixel(this.stops, row - 1), this.pixel(this.stops, row)];
  }

  paintLeg(row, ink, withArrow) {
    const loaded = this.plan.stops.action[row] === DROPOFF;
    const [from, to] = this.legShape(row);
    const colour = loaded ? this.plan.routeOf(row).colour : this.plan.colours.empty;
    Object.assign(this.pen, { globalAlpha: loaded || ink === 1 ? ink : ink / 2, strokeStyle: colour, fillStyle: colour });
    this.pen.lineWidth = loaded && ink === 1 ? 1.8 : 1;
    this.paintLine(from, to, loaded ? [] : [4, 3]);
    if (loaded && withArrow) this.paintArrowhead(from, to);
  }

  paintLine(from, to, dashes) {
    const ends = L.LineUtil.clipSegment(from, to, this.screen); // dashes off screen cost time too
    if (!ends) return;
    this.pen.setLineDash(dashes);
    this.pen.beginPath();
    for (const { x, y } of ends) this.pen.lineTo(x, y);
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
    this.paintLine(pickup, dropoff, [1, 3]);
    this.pen.lineWidth = 2.2;
    for (const lean of [-4, 4]) this.paintLine(pickup.add([-4, lean]), pickup.add([4, -lean]), []);
  }

  describe(latlng) {
    const { request, reason } = this.plan.leftOut;
    const all = [{ first: 0, end: this.showsUnassigned ? request.length : 0 }];
    const leftOut = this.nearest(this.pickups, all, latlng);
    if (leftOut >= 0) return `Unassigned: ${request[leftOut]} ${reason[leftOut]}`;
    const stop = this.nearestStop(latlng);
    return stop >= 0 ? this.plan.describeStop(stop) : null;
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
