// Step 1: the files, and what each of them is.

import { button, byId, fill, make, tell } from "./dom.js";
import { ask, askJson } from "./server.js";

const ROLES = [
  ["requests", "Requests"],
  ["fleet", "Fleet"],
  ["requests fleet", "Requests and fleet"],
  ["chargers", "Chargers"],
  ["distances", "Distances"],
  ["avoid", "Zones to avoid"],
  ["settings", "Settings"],
  ["start_from", "Earlier plan"],
  ["", "What is this?"],
];
const NEEDED = ["requests", "fleet"];

export class Files {
  entries = []; // each a file with its roles

  // `changed` is told which roles have another file now.
  constructor(mostBytes, changed) {
    Object.assign(this, { mostBytes, changed });
    const picker = byId("picker");
    byId("choose").onclick = () => picker.click();
    picker.onchange = () => this.add([...picker.files]).then(() => (picker.value = ""));
    byId("example").onclick = () => this.tryExample();
    // The whole page takes drops, or a near miss would leave it for the file.
    const showDragging = (is) => document.body.classList.toggle("dragging", is);
    document.ondragover = (event) => (event.preventDefault(), showDragging(true));
    document.ondragleave = () => showDragging(false);
    document.ondrop = (event) => {
      event.preventDefault();
      showDragging(false);
      this.add([...event.dataTransfer.files]);
    };
  }

  having = (role) => this.entries.filter((entry) => entry.roles.includes(role));

  get missing() {
    return NEEDED.filter((role) => !this.having(role).length);
  }

  get areEnough() {
    return !this.missing.length;
  }

  appendTo(form) {
    for (const { file, roles } of this.entries) {
      for (const role of roles) if (role !== "start_from") form.append(role, file);
    }
  }

  async tryExample() {
    const fetched = async (table) =>
      new File([await (await ask(`page/example/${table}.csv`)).blob()], `example ${table}.csv`);
    try {
      const files = await Promise.all(NEEDED.map(fetched));
      this.entries = [];
      await this.add(files);
    } catch (error) {
      tell("file-note", error.message);
    }
  }

  async add(files) {
    const added = [], failures = [];
    tell("file-note", "Reading…");
    for (const file of files) {
      await this.identified(file).then(
        (entry) => added.push(entry),
        (error) => failures.push(`${file.name}: ${error.message}`),
      );
    }
    // Those that are known go first, so that a strange sheet gets a role that is still open.
    added.sort((one, other) => other.roles.length - one.roles.length);
    for (const entry of added) {
      const namesake = this.entries.find((each) => each.file.name === entry.file.name);
      if (!entry.roles.length) entry.roles = namesake?.roles ?? this.missing.slice(0, 1);
      this.entries = [...this.entries.filter((each) => each !== namesake), entry];
      for (const former of this.assign(entry, entry.roles)) {
        if (!added.includes(former)) this.entries = this.entries.filter((each) => each !== former);
      }
    }
    this.show(added.flatMap((entry) => entry.roles), failures);
  }

  async identified(given) {
    if (given.size > this.mostBytes) {
      throw new Error(`it is larger than the limit of ${this.mostBytes / 1e6} MB. Zip it, or remove what is not needed.`);
    }
    // A copy, since a browser refuses to send a file that was saved again after it was dropped.
    const content = await given.arrayBuffer().catch(() => {
      throw new Error("it can't be opened. If it is a folder, drop the files that are in it.");
    });
    const file = new File([content], given.name), form = new FormData();
    form.append("file", file);
    return { file, roles: (await askJson("page/identify", "POST", form)).roles };
  }

  // Only zones may come in several files. Return the entries that are left without a role.
  assign(entry, roles) {
    const taken = roles.filter((role) => role !== "avoid");
    const losers = taken.flatMap(this.having).filter((other) => other !== entry);
    for (const other of losers) other.roles = other.roles.filter((role) => !taken.includes(role));
    entry.roles = roles;
    return losers.filter((other) => !other.roles.length);
  }

  remove(role) {
    this.entries = this.entries.filter((entry) => !entry.roles.includes(role));
    this.list();
  }

  show(changedRoles, notes = []) {
    const { missing } = this;
    if (this.entries.length && missing.length) notes.push(`Now add the ${missing.join(" and the ")}.`);
    for (const { file, roles } of this.entries) {
      if (!roles.length) notes.push(`${file.name} is not used until you say what it is.`);
    }
    tell("file-note", notes.join("\n"));
    this.list();
    this.changed(changedRoles);
  }

  list() {
    byId("files").replaceChildren(...this.entries.map((entry) => this.row(entry)));
  }

  row(entry) {
    const list = make("select", { ariaLabel: `What ${entry.file.name} is` });
    const own = entry.roles.join(" ");
    const isListed = ROLES.some(([roles]) => roles === own);
    const choices = isListed ? ROLES : [[own, `Sheets of ${entry.roles.join(", ")}`], ...ROLES];
    fill(list, choices, own).onchange = () => {
      this.assign(entry, list.value.split(" ").filter(Boolean));
      this.show(entry.roles);
    };
    const remove = () => {
      this.entries = this.entries.filter((each) => each !== entry);
      this.show(entry.roles);
    };
    return make("li", {}, make("span", {}, entry.file.name), list, button("Remove", remove, "link"));
  }
}
