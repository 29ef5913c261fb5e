// The plan's data, and how its figures are written. Users' text only ever goes into textContent.

const [START, PICKUP, DROPOFF, RECHARGE, RETURN, BREAK] = [0, 1, 2, 3, 4, 5];
const ACTIONS = ["Start", "Pick up", "Drop off", "Recharge", "Return", "Break"];

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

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
const figure = (value) => (Math.abs(value) >= 1 ? oneDecimal(value) : threeDigits(value));

// A route's stops are the rows from `first` up to, but not including, `end`.
class Plan {
  constructor({ about, stops, leftOut }) {
    Object.assign(this, about, { stops, leftOut });
    this.routeAt = new Uint32Array(stops.action.length);
    let row = 0;
    this.routes.forEach((route, number) => {
      const colour = this.colours.loaded[number % this.colours.loaded.length];
      Object.assign(route, { first: row, end: (row += route.stops), colour });
      this.routeAt.fill(number, route.first, route.end);
    });
  }

  get geographic() {
    return this.places === "lat_lon";
  }

  routeOf(row) {
    return this.routes[this.routeAt[row]];
  }

  requestAt(row) {
    return this.stops.request[this.stops.action[row] === DROPOFF ? row - 1 : row] ?? "";
  }

  // A point in time, as the tables wrote theirs.
  moment(minutes, withSeconds = false) {
    if (this.timeForm === "number") return figure(minutes);
    const seconds = withSeconds ? Math.round(minutes * 60) : Math.round(minutes) * 60;
    if (this.timeForm === "datetime") {
      const stamp = new Date((this.origin + seconds) * 1000).toISOString();
      return stamp.slice(0, withSeconds ? 19 : 16).replace("T", " ");
    }
    const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
    return parts.slice(0, withSeconds ? 3 : 2).map((part) => String(part).padStart(2, "0")).join(":");
  }

  describeStop(row) {
    const { action, arrive, place, charger } = this.stops;
    const name = charger?.[row] ?? place?.[row];
    const where = name ? ` at ${name}` : "";
    const what = `${ACTIONS[action[row]]} ${this.requestAt(row)}`.trim();
    return `${what}${where}\nVehicle ${this.routeOf(row).vehicle}, ${this.moment(arrive[row])}`;
  }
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
