// Put the page together. The vehicle table decides what the map and the timeline show.

const MOST_LANDMARKS = 500; // more of a kind would hide the legs, so they start switched off

const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);

class Report {
  constructor(plan) {
    Object.assign(this, { plan, found: plan.routes, picked: null });
    const pick = (route) => this.pick(route === this.picked ? null : route);
    this.setColours();
    this.map = new RouteMap(plan, pick);
    this.timeline = new Timeline(plan, pick);
    this.stops = new PagedTable(byId("stops"), this.stopColumns(), { pageSize: 25 });
    this.vehicles = new PagedTable(byId("vehicles"), this.vehicleColumns(), {
      onPick: pick,
      isPicked: (route) => route === this.picked,
      onPage: (routes) => this.showTimeline(routes),
    });
    // Where there are several pages, the busiest vehicles come first.
    if (plan.routes.length > this.vehicles.pageSize) this.vehicles.sortBy(this.vehicles.columns[2]);
    this.listLeftOut();
    this.wireControls();
    this.showAll();
  }

  setColours() {
    const { loaded, empty, unassigned } = this.plan.colours;
    const several = loaded.length > 1;
    const key = several ? `linear-gradient(90deg, ${loaded[0]} 50%, ${loaded[1]} 50%)` : loaded[0];
    const colours = { loaded: loaded[0], "loaded-key": key, empty, "empty-bar": several ? "#c3cad4" : empty, unassigned };
    for (const [name, colour] of Object.entries(colours)) document.body.style.setProperty(`--${name}`, colour);
  }

  wireControls() {
    for (const layer of ["loaded", "empty", "unassigned"]) byId(`show-${layer}`).onchange = () => this.map.paint();
    for (const [kind, rows] of Object.entries(this.plan.landmarks)) {
      Object.assign(byId(`show-${kind}`), { checked: rows.length <= MOST_LANDMARKS, onchange: () => this.map.paint() });
      byId(`show-${kind}`).parentNode.hidden = !rows.length;
    }
    byId("show-streets").onchange = ({ target }) => this.map.showStreets(target);
    byId("show-streets").parentNode.hidden = !this.plan.geographic;
    byId("show-unassigned").parentNode.hidden = !this.plan.leftOut.request.length;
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
    byId("show-all").hidden = !route && !byId("find").value;
    byId("stop-panel").hidden = !route;
    if (route) {
      byId("stop-heading").textContent = `Stops of vehicle ${route.vehicle}`;
      this.stops.setRows(range(route.first, route.end));
    }
    this.map.show(route ? [route] : this.found);
  }

  showTimeline(routes) {
    const { timeForm, timeUnit } = this.plan;
    const paged = routes.length < this.found.length ? "The vehicles are those on the table's page. " : "";
    byId("timeline-note").textContent = paged + (timeForm === "number" && timeUnit ? "Times are in minutes." : "");
    this.timeline.show(routes, this.picked);
  }

  vehicleColumns() {
    const { plan } = this;
    const column = (title, unit, field, show) => ({ title: unit ? `${title}\n${unit}` : title, value: (route) => route[field], show });
    const named = (vehicle, route) => {
      const swatch = element("i", { className: "swatch", hidden: plan.colours.loaded.length === 1 });
      swatch.style.background = route.colour;
      return element("span", { title: vehicle }, swatch, vehicle);
    };
    const momentUnit = plan.timeForm === "number" && plan.timeUnit;
    return [
      { ...column("Vehicle", null, "vehicle", named), kind: "text" },
      column("Speed", plan.geographic && "km/h", "speed", threeDigits),
      column("Requests", null, "requests", wholeNumber),
      column("Distance", plan.geographic && "km", "distance", figure),
      column("Loaded", plan.timeUnit, "loaded_time", figure),
      column("Empty", plan.timeUnit, "empty_time", figure),
      column("Start", momentUnit, "start_time", (time) => plan.moment(time)),
      column("Finish", momentUnit, "finish_time", (time) => plan.moment(time)),
    ];
  }

  stopColumns() {
    const { plan } = this;
    const { action, arrive, wait, depart, place, x, y } = plan.stops;
    const position = (row) => `${y[row].toFixed(5)}, ${(x[row] - 360 * Math.round(x[row] / 360)).toFixed(5)}`;
    const where = { title: "Place", kind: "text", value: (row) => (place ? place[row] : position(row)) };
    return [
      { title: "Order", value: (row) => row - plan.routeOf(row).first + 1, show: wholeNumber },
      { title: "Action", kind: "text", value: (row) => ACTIONS[action[row]] },
      { title: "Request", kind: "text", value: (row) => plan.requestAt(row) },
      ...(plan.places === "x_y" ? [] : [where]),
      { title: "Arrive", value: (row) => arrive[row], show: (time) => plan.moment(time, true) },
      { title: `Wait ${plan.timeUnit ?? ""}`, value: (row) => wait[row], show: (time) => (time ? figure(time) : "") },
      { title: "Depart", value: (row) => depart[row], show: (time) => plan.moment(time, true) },
    ];
  }

  listLeftOut() {
    const { leftOut: { request, reason }, skipped } = this.plan;
    const unassigned = [
      { title: "Request", kind: "text", value: (row) => request[row] },
      { title: "Reason", kind: "prose", value: (row) => reason[row] },
    ];
    const onPick = (row) => {
      this.showAll();
      this.map.showUnassigned(row);
    };
    new PagedTable(byId("unassigned"), unassigned, { pageSize: 25, onPick }).setRows(range(0, request.length));
    new PagedTable(byId("skipped"), [{ title: "Row and reason", kind: "prose", value: String }]).setRows(skipped);
    byId("unassigned-panel").hidden = !request.length;
    byId("skipped-panel").hidden = !skipped.length;
  }
}

unpack(byId("data").textContent).then((data) => {
  document.querySelector("main").hidden = false;
  new Report(new Plan(data));
  byId("status").hidden = true;
});
