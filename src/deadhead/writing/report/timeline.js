// A bar for each vehicle on the table's page, along one axis of time.

const [LANE, BAR, AXIS, MARGIN, COLUMN] = [24, 15, 24, 14, 5]; // pixels
const [LOADED, EMPTY, SERVICE, WAITING, RECHARGING, RESTING] = [0, 1, 2, 3, 4, 5];
const SPELL_AT = { [RECHARGE]: RECHARGING, [BREAK]: RESTING }; // at other stops it is service
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720]; // minutes

class Timeline {
  constructor(plan, onPick) {
    Object.assign(this, { plan, routes: [], canvas: byId("timeline") });
    this.canvas.onmousemove = (event) => showTip(this.describe(event), event);
    this.canvas.onmouseleave = () => showTip(null);
    this.canvas.onclick = (event) => this.routeUnder(event) && onPick(this.routeUnder(event));
    addEventListener("resize", () => this.show(this.routes, this.picked));
    this.hideUnusedKeys();
  }

  show(routes, picked) {
    Object.assign(this, { routes, picked });
    const [width, height] = [this.canvas.clientWidth, routes.length * LANE + AXIS + 4];
    this.canvas.style.height = `${height}px`;
    this.pen = Object.assign(freshContext(this.canvas, width, height), { textBaseline: "middle" });
    if (!routes.length) return;
    const style = getComputedStyle(document.body);
    this.colour = (name) => style.getPropertyValue(`--${name}`);
    this.pen.font = `12px ${style.fontFamily}`;
    const widest = Math.max(...routes.map((route) => this.pen.measureText(route.vehicle).width));
    this.left = Math.min(widest, width / 4) + 2 * MARGIN;
    this.start = Math.min(...routes.map((route) => route.start_time));
    const span = Math.max(...routes.map((route) => route.finish_time)) - this.start || 1;
    this.scale = (width - this.left - MARGIN) / span;
    this.paintAxis(span, width, height - AXIS);
    routes.forEach((route, lane) => this.paintRoute(route, lane * LANE + (LANE - BAR) / 2));
    const { now } = this.plan;
    if (now != null && now >= this.start && now <= this.start + span) this.paintNow(height - AXIS);
  }

  paintNow(bottom) {
    Object.assign(this.pen, { globalAlpha: 1, fillStyle: this.colour("unassigned") });
    this.pen.fillRect(Math.round(this.position(this.plan.now)) - 1, 0, 2, bottom + 3);
  }

  position(time) {
    return this.left + (time - this.start) * this.scale;
  }

  paintAxis(span, width, bottom) {
    const onClock = this.plan.timeForm !== "number";
    const step = roundStep((this.plan.timeForm === "datetime" ? 90 : 70) / this.scale, onClock);
    const first = Math.ceil(this.start / step);
    this.pen.textAlign = "center";
    for (let tick = 0; tick < 50 && (first + tick) * step <= this.start + span; tick++) {
      const time = (first + tick) * step;
      const [x, label] = [this.position(time), onClock ? this.plan.moment(time) : manyDigits(time)];
      const half = this.pen.measureText(label).width / 2 + 2;
      this.pen.fillStyle = this.colour("rule");
      this.pen.fillRect(Math.round(x), 0, 1, bottom + 3);
      this.pen.fillStyle = this.colour("soft");
      this.pen.fillText(label, Math.max(half, Math.min(x, width - half)), bottom + AXIS / 2 + 2);
    }
  }

  paintRoute(route, top) {
    this.pen.globalAlpha = this.picked && route !== this.picked ? 0.3 : 1;
    Object.assign(this.pen, { textAlign: "left", fillStyle: this.colour("ink") });
    this.pen.fillText(route.vehicle, MARGIN, top + BAR / 2, this.left - 2 * MARGIN);
    const colours = [route.colour, ...["empty-bar", "service", "wait", "recharge", "break"].map(this.colour)];
    const pixelsPerStop = ((route.finish_time - route.start_time) * this.scale) / route.stops;
    if (pixelsPerStop < 2) return this.paintShares(route, top, colours);
    this.forEachSpell(route, (kind, from, to) => {
      this.pen.fillStyle = colours[kind];
      this.pen.fillRect(this.position(from), top, (to - from) * this.scale, BAR);
    });
  }

  // Where stops are too close to tell apart, each narrow column shows how its time is shared.
  paintShares(route, top, colours) {
    let [spent, since] = [colours.map(() => 0), route.start_time];
    this.forEachSpell(route, (kind, from, to) => {
      spent[kind] += to - from;
      const [left, right] = [since, to].map((time) => Math.round(this.position(time)));
      if (right - left < COLUMN && to < this.plan.stops.depart[route.end - 1]) return;
      let y = top + BAR;
      spent.forEach((time, each) => {
        const height = (BAR * time) / (to - since);
        this.pen.fillStyle = colours[each];
        this.pen.fillRect(left, (y -= height), Math.max(right - left, 1), height);
      });
      [spent, since] = [colours.map(() => 0), to];
    });
  }

  forEachSpell(route, visit) {
    const { action, arrive, wait, stay, depart } = this.plan.stops;
    const spell = (kind, from, to) => to > from && visit(kind, from, to);
    for (let row = route.first + 1; row < route.end; row++) {
      // After a re-plan, a vehicle that has stood idle starts again.
      spell({ [DROPOFF]: LOADED, [START]: WAITING }[action[row]] ?? EMPTY, depart[row - 1], arrive[row]);
      const [begin, done] = [arrive[row] + wait[row], depart[row] - (stay?.[row] ?? 0)];
      spell(WAITING, arrive[row], begin);
      spell(SPELL_AT[action[row]] ?? SERVICE, begin, done);
      spell(WAITING, done, depart[row]);
    }
  }

  hideUnusedKeys() {
    const spent = [0, 0, 0, 0, 0, 0];
    for (const route of this.plan.routes) this.forEachSpell(route, (kind, from, to) => (spent[kind] += to - from));
    byId("key-now").hidden = this.plan.now == null;
    const rounding = 1e-4 * (spent[LOADED] + spent[EMPTY]);
    for (const [key, kind] of [["service", SERVICE], ["wait", WAITING], ["recharge", RECHARGING], ["break", RESTING]]) {
      byId(`key-${key}`).hidden = spent[kind] <= rounding;
    }
  }

  routeUnder(event) {
    return this.routes[Math.floor(event.offsetY / LANE)];
  }

  describe(event) {
    const route = this.routeUnder(event);
    const time = this.start + (event.offsetX - this.left) / this.scale;
    if (!route || time < route.start_time || time > route.finish_time) return null;
    let row = route.first + 1;
    while (row < route.end - 1 && this.plan.stops.depart[row] < time) row++;
    return this.plan.describeStop(row);
  }
}

// The least round number, of minutes on a clock, that is at least this large.
function roundStep(least, onClock) {
  if (onClock) return CLOCK_STEPS.find((step) => step >= least) ?? 1440 * roundStep(Math.max(least / 1440, 1));
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((times) => times * power >= least * 0.999);
}
