// Put the page together. The vehicle table decides what the map and the timeline show.

const MOST_LANDMARKS = 500; // more of a kind would hide the legs, so they start switched off

class Report {
  constructor(plan) {
    Object.assign(this, { plan, found: plan.routes, picked: null });
    const pick = (route) => this.pick(route === this.picked ? null : route);
    this.setColours();
    this.map = new RouteMap(plan, pick);
    this.timeline = new Timeline(plan, pick);
    this.stops = new StopList(plan, (row) => this.map.showStop(row));
    this.vehicles = new PagedTable(byId("vehicles"), this.vehicleColumns(), {
      onPick: pick,
      isPicked: (route) => route === this.picked,
      onPage: (routes) => this.showTimeline(routes),
    });
    // Where there are several pages, the busiest vehicles come first.
    if (plan.routes.length > this.vehicles.pageSize) this.vehicles.sortBy(this.vehicles.columns[2]);
    this.listLeftOut();
    this.listMoves();
    this.wireControls();
    this.showAll();
  }

  setColours() {
    const { loaded, empty, unassigned, zone, street } = this.plan.colours;
    const several = loaded.length > 1;
    const key = several ? `linear-gradient(90deg, ${loaded[0]} 50%, ${loaded[1]} 50%)` : loaded[0];
    const colours = { loaded: loaded[0], "loaded-key": key, empty, "empty-bar": several ? "#c3cad4" : empty, unassigned, zone, street };
    for (const [name, colour] of Object.entries(colours)) document.body.style.setProperty(`--${name}`, colour);
  }

  wireControls() {
    for (const layer of ["loaded", "empty", "unassigned", "zones", "roads"]) byId(`show-${layer}`).onchange = () => this.map.paint();
    for (const [kind, rows] of Object.entries(this.plan.landmarks)) {
      Object.assign(byId(`show-${kind}`), { checked: rows.length <= MOST_LANDMARKS, onchange: () => this.map.paint() });
      byId(`show-${kind}`).parentNode.hidden = !rows.length;
    }
    byId("show-streets").onchange = ({ target }) => this.map.showStreets(target);
    byId("show-streets").parentNode.hidden = !this.plan.geographic;
    byId("streets-note").hidden = !this.plan.geographic || location.protocol !== "file:";
    byId("show-unassigned").parentNode.hidden = !this.plan.leftOut.request.length;
    byId("show-zones").parentNode.hidden = !this.plan.scenery.zones.length;
    byId("show-roads").parentNode.hidden = !this.plan.scenery.streets.length;
    byId("find").oninput = ({ target }) => this.find(target.value.trim().toLowerCase());
    byId("show-all").onclick = () => this.showAll();
    if (this.plan.places === "names") {
      byId("map-note").textContent = "A sketch, made from the distances between the places. It is not to scale.";
    }
  }

  showAll() {
    byId("find").value = "";
    this.find("");
  }

  // Keep the vehicles whose id holds the text, and any that serves a request of just that id.
  find(text) {
    const { plan } = this;
    const carriers = new Set();
    if (text) plan.stops.request.forEach((id, row) => id?.toLowerCase() === text && carriers.add(plan.routeOf(row)));
    this.found = plan.routes.filter((route) => carriers.has(route) || route.vehicle.toLowerCase().includes(text));
    this.vehicles.setRows(this.found);
    this.pick(null);
  }

  pick(route) {
    this.picked = route;
    this.vehicles.reveal(route);
    byId("stop-panel").hidden = !route;
    byId("vehicle-panel").hidden = Boolean(route);
    document.querySelector("main").classList.toggle("picked", Boolean(route));
    if (route) {
      this.stops.show(route);
      byId("show-all").focus({ preventScroll: true }); // the row that had the focus is hidden now
      byId("map-panel").scrollIntoView({ block: "start" });
    }
    this.map.show(route ? [route] : this.found);
  }

  showTimeline(routes) {
    const { timeForm, units } = this.plan;
    const paged = routes.length < this.found.length ? "The vehicles are those on the table's page. " : "";
    byId("timeline-note").textContent = paged + (timeForm === "number" && units.time ? `Times are in ${units.time}.` : "");
    this.timeline.show(routes, this.picked);
  }

  vehicleColumns() {
    const { plan } = this;
    const column = (title, unit, field, show) => ({ title: unit ? `${title}\n${unit}` : title, value: (route) => route[field], show });
    const named = (vehicle, route) => {
      const swatch = element("i", { className: "swatch", hidden: plan.colours.loaded.length === 1 });
      swatch.style.background = route.colour;
      const extras = plan.extrasOf("fleet", vehicle);
      return lines(element("span", {}, swatch, vehicle), extras && element("small", { className: "brief", title: extras }, extras));
    };
    const { length, time, speed } = plan.units;
    const moment = (title, field) => column(title, plan.timeForm === "number" && time, field, (minutes) => plan.moment(minutes));
    return [
      { ...column("Vehicle", null, "vehicle", named), kind: "text" },
      { ...column("Speed", speed, "speed", threeDigits), isMinor: true },
      column("Requests", null, "requests", wholeNumber),
      { ...column("Distance", length, "distance", figure), isMinor: true },
      { ...column("Loaded", time, "loaded_time", figure), isMinor: true },
      { ...column("Empty", time, "empty_time", figure), isMinor: true },
      moment("Start", "start_time"),
      moment("Finish", "finish_time"),
    ];
  }

  listMoves() {
    const { moves, routes } = this.plan;
    const titles = { request: "Request", from_vehicle: "From vehicle", to_vehicle: "To vehicle" };
    const columns = Object.entries(titles).map(([key, title]) => ({ title, kind: "text", value: (move) => move[key] }));
    const onPick = (move) => this.pick(routes.find((route) => route.vehicle === move.to_vehicle));
    if (moves.length) new PagedTable(byId("moves"), columns, { pageSize: 5, onPick }).setRows(moves);
  }

  listLeftOut() {
    const { plan } = this;
    const { leftOut, leftOut: { request, reason }, skipped } = plan;
    const about = (row) => {
      const ends = ["pickup", "dropoff"].map((end) => leftOut[`${end}_name`]?.[row] ?? leftOut[`${end}_place`]?.[row]);
      const way = ends.some(Boolean) && `${ends[0] ?? "…"} → ${ends[1] ?? "…"}`;
      return [way, plan.extrasOf("requests", request[row])].filter(Boolean).join(" · ");
    };
    const unassigned = [
      { title: "Request", kind: "text", value: (row) => request[row] },
      { title: "Reason", kind: "prose", value: (row) => reason[row], show: (text, row) => lines(text, small(about(row))) },
    ];
    const onPick = (row) => {
      this.showAll();
      this.map.showUnassigned(row);
    };
    const pageSize = 5; // the map should not be far below
    if (request.length) new PagedTable(byId("unassigned"), unassigned, { pageSize, onPick }).setRows(range(0, request.length));
    new PagedTable(byId("skipped"), [{ title: "Row and reason", kind: "prose", value: String }], { pageSize }).setRows(skipped);
    byId("skipped-panel").hidden = !skipped.length;
  }
}

unpack(byId("data").textContent).then((data) => {
  document.querySelector("main").hidden = false;
  new Report(new Plan(data));
  byId("status").hidden = true;
});
