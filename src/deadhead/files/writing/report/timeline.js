// A bar for each vehicle on the table's page, along one axis of time.

const [LANE, BAR, AXIS, MARGIN] = [24, 15, 24, 14];
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720]; // minutes

class Timeline {
  constructor(plan, onPick) {
    Object.assign(this, { plan, routes: [], canvas: byId("timeline") });
    this.canvas.onmousemove = (event) => showTip(this.describe(event), event);
    this.canvas.onmouseleave = () => showTip(null);
    this.canvas.onclick = (event) => this.routeUnder(event) && onPick(this.routeUnder(event));
    addEventListener("resize", () => this.show(this.routes, this.picked));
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
  }

  position(time) {
    return this.left + (time - this.start) * this.scale;
  }

  paintAxis(span, width, bottom) {
    const onClock = this.plan.timeForm !== "number";
    const step = roundStep((this.plan.timeForm === "datetime" ? 130 : 80) / this.scale, onClock);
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
    const { action, arrive, wait, depart } = this.plan.stops;
    const [empty, waiting, service, recharge] = ["empty-bar", "wait", "service", "recharge"].map(this.colour);
    const fill = (colour, from, to) => {
      if (to <= from) return;
      this.pen.fillStyle = colour;
      this.pen.fillRect(this.position(from), top, (to - from) * this.scale, BAR);
    };
    this.pen.globalAlpha = this.picked && route !== this.picked ? 0.3 : 1;
    Object.assign(this.pen, { textAlign: "left", fillStyle: this.colour("ink") });
    this.pen.fillText(route.vehicle, MARGIN, top + BAR / 2, this.left - 2 * MARGIN);
    if (route.stops > this.canvas.clientWidth) return this.paintBlend(route, top, [empty, waiting, service, recharge]);
    for (let row = route.first + 1; row < route.end; row++) {
      fill(action[row] === DROPOFF ? route.colour : empty, depart[row - 1], arrive[row]);
      fill(waiting, arrive[row], arrive[row] + wait[row]);
      fill(action[row] === RECHARGE ? recharge : service, arrive[row] + wait[row], depart[row]);
    }
  }

  // With more stops than pixels, each pixel's column is split by how its time is spent.
  paintBlend(route, top, [empty, waiting, service, recharge]) {
    const { action, arrive, wait, depart } = this.plan.stops;
    const colours = [route.colour, empty, waiting, service, recharge];
    let [spent, from] = [colours.map(() => 0), route.start_time];
    for (let row = route.first + 1; row < route.end; row++) {
      spent[action[row] === DROPOFF ? 0 : 1] += arrive[row] - depart[row - 1];
      spent[2] += wait[row];
      spent[action[row] === RECHARGE ? 4 : 3] += depart[row] - arrive[row] - wait[row];
      const [left, right] = [from, depart[row]].map((time) => Math.round(this.position(time)));
      if (right - left < 2 && row < route.end - 1) continue;
      let y = top + BAR;
      spent.forEach((time, kind) => {
        const height = (BAR * time) / (depart[row] - from);
        this.pen.fillStyle = colours[kind];
        this.pen.fillRect(left, (y -= height), right - left, height);
      });
      [spent, from] = [colours.map(() => 0), depart[row]];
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
