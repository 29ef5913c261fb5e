// The plan's data, and how its figures are written. Users' text only ever goes into textContent.

const [START, PICKUP, DROPOFF, RECHARGE, RETURN, BREAK] = [0, 1, 2, 3, 4, 5];
const ACTIONS = ["Start", "Pick up", "Drop off", "Recharge", "Return", "Break"];
const DAY_SECONDS = 86400;

const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);
const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const small = (text) => text && element("small", {}, text);
const lines = (...parts) => element("div", {}, ...parts.filter(Boolean).map((part) => element("div", {}, part)));

async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const wholeNumber = new Intl.NumberFormat("en").format;
const oneDecimal = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 }).format;
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 }).format;
const manyDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 }).format;
const dayAndMonth = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" }).format;
const figure = (value) => (Math.abs(value) >= 1 ? oneDecimal(value) : threeDigits(value));

// A route's stops are the rows from `first` up to, but not including, `end`.
class Plan {
  constructor({ about, stops, leftOut, scenery }) {
    Object.assign(this, about, { stops, leftOut, scenery });
    this.routeAt = new Uint32Array(stops.action.length);
    let row = 0;
    this.routes.forEach((route, number) => {
      const colour = this.colours.loaded[number % this.colours.loaded.length];
      Object.assign(route, { first: row, end: (row += route.stops), colour });
      this.routeAt.fill(number, route.first, route.end);
    });
    const days = new Set(this.routes.flatMap((route) => [route.start_time, route.finish_time].map((time) => this.dayOf(time))));
    this.onlyDay = days.size === 1 ? [...days][0] : null;
  }

  get geographic() {
    return this.places === "lat_lon";
  }

  routeOf(row) {
    return this.routes[this.routeAt[row]];
  }

  requestAt(row) {
    return this.stops.request[this.stops.action[row - 1] === PICKUP && this.stops.action[row] === DROPOFF ? row - 1 : row] ?? "";
  }

  orderOf(row) {
    return row - this.routeOf(row).first + 1;
  }

  deedAt(row) {
    return `${ACTIONS[this.stops.action[row]]} ${this.requestAt(row)}`.trim();
  }

  nameAt(row) {
    const { charger, name, place } = this.stops;
    return charger?.[row] ?? name?.[row] ?? place?.[row];
  }

  // The plane's own coordinates are not kept, only the map's.
  positionAt(row) {
    const { x, y } = this.stops;
    return this.geographic ? `${y[row].toFixed(5)}, ${(x[row] - 360 * Math.round(x[row] / 360)).toFixed(5)}` : "";
  }

  mapLink(row) {
    return this.geographic ? this.mapAddress + this.positionAt(row).replace(", ", "%2C") : null;
  }

  // A limit forgives a hair of rounding, which is no lateness.
  slackAt(row) {
    const { arrive, wait, latest } = this.stops;
    return Math.max(Number((latest[row] - arrive[row] - wait[row]).toFixed(9)), 0);
  }

  // The user's own columns for one id of the "requests" or the "fleet", as a line of text.
  extrasOf(role, id) {
    const extras = this.extras[role];
    if (!extras) return "";
    extras.rowOf ??= new Map(extras.ids.map((each, row) => [each, row]));
    const row = extras.rowOf.get(id);
    return Object.entries(extras.columns).filter(([, cells]) => cells[row]).map(([header, cells]) => `${header}: ${cells[row]}`).join(" · ");
  }

  duration(time) {
    const minutes = Math.round(time);
    if (this.units.time === "min" && minutes >= 120) return `${Math.floor(minutes / 60)}\u00a0h ${minutes % 60}\u00a0min`;
    return `${figure(time)}\u00a0${this.units.time}`.trim();
  }

  // A point in time, as the tables wrote theirs. A plan of one day leaves that day's date out.
  moment(minutes, withSeconds = false) {
    if (this.timeForm === "number") return figure(minutes);
    const seconds = withSeconds ? Math.round(minutes * 60) : Math.round(minutes) * 60;
    if (this.timeForm === "clock") return clock(seconds, withSeconds);
    const [day, stamp] = [this.dayOf(seconds / 60), this.origin + seconds];
    const time = clock(stamp - day * DAY_SECONDS, withSeconds);
    return day === this.onlyDay ? time : `${dayAndMonth(day * DAY_SECONDS * 1000).replace(" ", "\u00a0")} ${time}`;
  }

  dayOf(minutes) {
    return Math.floor((this.origin + Math.round(minutes * 60)) / DAY_SECONDS);
  }

  describeStop(row) {
    const where = this.nameAt(row) ? ` at ${this.nameAt(row)}` : "";
    return `${this.deedAt(row)}${where}\nVehicle ${this.routeOf(row).vehicle}, ${this.moment(this.stops.arrive[row])}`;
  }
}

function clock(seconds, withSeconds) {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.slice(0, withSeconds ? 3 : 2).map((part) => String(part).padStart(2, "0")).join(":");
}

function showTip(text, event) {
  const tip = Object.assign(byId("tip"), { hidden: !text, textContent: text ?? "" });
  if (!text) return;
  tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

// Clear a canvas, size it for the screen's density, and return its context in CSS pixels.
function freshContext(canvas, width, height) {
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
