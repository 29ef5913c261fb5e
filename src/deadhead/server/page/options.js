// The controls of step 3, as the options of a plan and as a settings file.

import { byId, fill } from "./dom.js";

const TIMES = [[10, "10 seconds"], [60, "1 minute"], [300, "5 minutes"], [600, "10 minutes"]];
const WAYS = {
  map: [["car", "Roads, by car"], ["bike", "Roads, by bike"], ["foot", "Roads, on foot"]],
  server: [["roads", "Roads"]],
};
const STRAIGHT = ["straight", "Straight lines"];

export class Options {
  others = {}; // from a settings file, with no control here

  constructor(setup) {
    this.roads = setup.roads;
    fill(byId("objective"), Object.entries(setup.aims));
    const times = TIMES.filter(([seconds]) => seconds <= setup.limits.seconds);
    fill(byId("time_limit"), [["", "Automatic"], ...times.map(([s, label]) => [s, `Up to ${label}`])]);
    fill(byId("way"), [...(WAYS[this.roads] ?? []), STRAIGHT]);
    byId("clock").onclick = () => {
      const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset());
      byId("now").value = local.toISOString().slice(0, 16).replace("T", " ");
      for (const kind of ["input", "change"]) byId("now").dispatchEvent(new Event(kind));
    };
  }

  // Show only the controls that mean something for these files.
  fit(files) {
    const hasZones = files.having("avoid").length;
    byId("clearance-field").hidden = !hasZones;
    byId("way-field").hidden = !this.roads || hasZones || files.having("distances").length;
  }

  get values() {
    const values = { ...this.others, objective: byId("objective").value };
    if (byId("time_limit").value) values.time_limit = Number(byId("time_limit").value);
    if (byId("skip_bad_rows").checked) values.skip_bad_rows = true;
    if (!byId("clearance-field").hidden && byId("clearance").value) values.clearance = byId("clearance").value;
    const way = byId("way-field").hidden ? "" : byId("way").value;
    if (way === STRAIGHT[0]) values.roads = false;
    else if (way && this.roads === "map") values.profile = way;
    return values;
  }

  set values({ objective, time_limit: seconds, skip_bad_rows, clearance, profile, roads, now, ...others }) {
    this.others = others;
    if (objective) byId("objective").value = objective;
    if (seconds && ![...byId("time_limit").options].some((each) => Number(each.value) === seconds)) {
      byId("time_limit").add(new Option(`Up to ${seconds} seconds`, seconds));
    }
    byId("time_limit").value = seconds || "";
    byId("skip_bad_rows").checked = Boolean(skip_bad_rows);
    byId("clearance").value = clearance ?? "";
    if (this.roads === "map" && profile) byId("way").value = profile;
    if (now) byId("now").value = now;
  }

  // JSON's strings, numbers and lists are TOML's too.
  settingsFile({ columns, ignore }) {
    const { roads, ...values } = this.values; // a settings file can only name roads, not refuse them
    if (values.profile === "car") delete values.profile;
    const line = ([key, value]) => `${key} = ${JSON.stringify(value)}\n`;
    const options = Object.entries(ignore.length ? { ...values, ignore } : values).map(line);
    return new Blob([...options, "\n[columns]\n", ...Object.entries(columns).map(line)]);
  }
}
