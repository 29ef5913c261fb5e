// One vehicle's stops, as its driver reads them. They fit beside the map, and on a phone.

const MINUTES_TO_HIDE_SECONDS = 5; // between stops, on average

class StopList {
  constructor(plan, onPick) {
    this.plan = plan;
    const column = (title, kind, show) => ({ title, kind, value: (row) => row, show });
    const times = plan.timeForm === "number" && plan.units.time ? ` (${plan.units.time})` : "";
    const columns = [
      column("#", "order", (row) => element("b", { className: "badge" }, plan.orderOf(row))),
      column("Stop", "prose", (row) => this.what(row)),
      column(`Arrive${times}`, "times", (row) => this.when(row)),
    ];
    if (plan.stops.earliest || plan.stops.latest) columns.push(column(`Window${times}`, "times", (row) => this.window(row)));
    this.table = new PagedTable(byId("stops"), columns, { pageSize: 200, onPick, isSortable: false });
  }

  show(route) {
    this.withSeconds = (route.finish_time - route.start_time) / route.stops < MINUTES_TO_HIDE_SECONDS;
    byId("stop-heading").textContent = `Stops of vehicle ${route.vehicle}`;
    byId("stop-about").textContent = this.plan.extrasOf("fleet", route.vehicle);
    this.table.setRows(range(route.first, route.end));
  }

  what(row) {
    const { plan } = this;
    const [name, link] = [plan.nameAt(row) ?? plan.positionAt(row), plan.mapLink(row)];
    const place = link ? element("a", { href: link, target: "_blank", rel: "noreferrer" }, name) : name;
    const also = plan.stops.place && plan.stops.place[row] !== name ? plan.stops.place[row] : "";
    const extras = plan.extrasOf("requests", plan.requestAt(row));
    return name ? lines(element("b", {}, place), plan.deedAt(row), small(also), small(extras)) : lines(plan.deedAt(row), small(extras));
  }

  when(row) {
    const { arrive, wait, depart } = this.plan.stops;
    const [came, left] = [this.moment(arrive[row]), this.moment(depart[row])];
    return lines(came, small(wait[row] ? `wait ${this.plan.duration(wait[row])}` : ""), small(left === came ? "" : `leave ${left}`));
  }

  window(row) {
    const [from, by] = [this.plan.stops.earliest?.[row], this.plan.stops.latest?.[row]];
    const opens = from == null ? "" : `from ${this.moment(from)}`;
    return by == null ? lines(opens) : lines(opens, `by ${this.moment(by)}`, small(`slack ${this.plan.duration(this.plan.slackAt(row))}`));
  }

  moment(time) {
    return this.plan.moment(time, this.withSeconds);
  }
}
