// The page's steps, and what passes between them.

import { byId, keep, recall, save, tell } from "./dom.js";
import { Files } from "./files.js";
import * as job from "./job.js";
import { Options } from "./options.js";
import { Preview } from "./preview.js";
import { Result } from "./result.js";
import { askJson, showReadiness, signIn } from "./server.js";
import { Wishes } from "./wishes.js";

class Page {
  wishes = new Wishes();
  result = new Result();
  previews = 0; // only the answer to the last one counts
  state = "incomplete"; // of the sheets: or "reading", "unreadable" or "ready"
  isPlanning = false;
  wantsFreshPlan = false; // the dispatcher has taken the tick off re-planning

  constructor(setup) {
    this.mostBytes = setup.limits.bytes;
    this.options = new Options(setup);
    this.files = new Files(this.mostBytes, (roles) => this.takeFiles(roles));
    this.preview = new Preview(this.wishes, () => this.readSheets());
    for (const id of ["skip_bad_rows", "way", "clearance", "from-earlier", "now"]) {
      byId(id).onchange = () => this.readSheets();
    }
    byId("from-earlier").onclick = () => (this.wantsFreshPlan = !byId("from-earlier").checked);
    byId("now").addEventListener("input", () => this.takeTime());
    // A click on a disabled button would not leave the field, and so not have it read again.
    for (const id of ["clearance", "now"]) byId(id).oninput = () => (byId("plan").disabled = false);
    byId("plan").onclick = () => this.plan();
    byId("replan").onclick = () => this.beginReplan();
    byId("save-settings").onclick = () => save(this.options.settingsFile(this.wishes), "settings.toml");
    document.querySelector("main").hidden = false;
  }

  get earlier() {
    return this.files.having("start_from")[0]?.file ?? this.result.file;
  }

  get isReplan() {
    return Boolean(this.earlier) && byId("from-earlier").checked;
  }

  // Whoever gives a time after a plan means to keep its past, which a fresh plan would lose.
  takeTime() {
    if (!this.earlier || this.wantsFreshPlan || !byId("now").value.trim()) return;
    byId("from-earlier").checked = true;
    this.showState();
  }

  takeFiles(roles) {
    for (const role of roles) this.wishes.reset(role);
    for (const role of ["chargers", "distances"]) {
      if (!this.files.having(role).length) this.wishes.reset(role);
    }
    if (roles.includes("start_from")) byId("from-earlier").checked = true;
    this.readSheets();
  }

  // A settings file is sent alone, or the controls would overrule it.
  form() {
    const form = new FormData();
    this.files.appendTo(form);
    if (!form.has("settings")) {
      for (const [key, value] of Object.entries(this.options.values)) form.append(key, value);
      form.append("columns", JSON.stringify(this.wishes.columns));
      form.append("ignore", JSON.stringify(this.wishes.ignore));
    }
    if (this.isReplan) form.append("start_from", this.earlier);
    if (byId("now").value.trim()) form.append("now", byId("now").value);
    const bytes = [...form.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    if (bytes > this.mostBytes) {
      throw new Error(`Together the files are larger than the limit of ${this.mostBytes / 1e6} MB. Zip the sheets, or remove what is not needed.`);
    }
    return form;
  }

  async readSheets() {
    const turn = ++this.previews;
    this.showState(this.files.areEnough ? "reading" : "incomplete");
    if (!this.files.areEnough) return;
    let answer;
    try {
      answer = await askJson("page/preview", "POST", this.form());
    } catch (error) {
      answer = { tables: [], error: { text: error.message, choices: [] }, warnings: [] };
    }
    if (turn !== this.previews) return;
    const [settings] = this.files.having("settings");
    if (settings && answer.options) {
      this.options.values = answer.options;
      this.files.remove("settings");
      tell("file-note", `The columns and options are now those of ${settings.file.name}.`);
    }
    if (answer.tables.length && this.wishes.adopt(answer.tables)) return this.readSheets();
    this.preview.show(answer);
    this.showState(answer.error ? "unreadable" : "ready");
  }

  showState(state = this.state) {
    this.state = state;
    this.options.fit(this.files);
    byId("columns").hidden = state === "incomplete";
    byId("columns").ariaBusy = state === "reading";
    byId("planning").hidden = state === "incomplete" && !this.isPlanning;
    byId("again").hidden = !this.earlier;
    byId("earlier-name").textContent = this.files.having("start_from")[0]?.file.name ?? "the plan below";
    byId("blocked").hidden = state !== "unreadable" || this.isPlanning;
    byId("progress").hidden = !this.isPlanning;
    // It stays on while the sheets are read, or the click that leaves a text field would be lost.
    Object.assign(byId("plan"), {
      textContent: this.isReplan ? "Re-plan" : "Plan",
      disabled: state === "unreadable",
      hidden: this.isPlanning,
    });
  }

  beginReplan() {
    byId("from-earlier").checked = true;
    tell("file-note", "Drop in the sheets that have changed. Then give the time in step 3, and re-plan.");
    this.readSheets();
    byId("sheets").scrollIntoView({ behavior: "smooth" });
  }

  plan() {
    return this.watch(async () => (await askJson("page/jobs", "POST", this.form())).id);
  }

  // `begin` gives the id of a job.
  async watch(begin) {
    this.isPlanning = true;
    tell("failure", "");
    job.show({ state: "sending" });
    byId("stop").onclick = null;
    this.showState();
    try {
      const id = await begin();
      keep("job", id, "sessionStorage");
      const status = await job.follow(id);
      if (status) {
        this.files.remove("start_from"); // the next re-plan starts from this one
        await this.result.show(status);
      }
    } catch (error) {
      tell("failure", error.message);
    }
    this.isPlanning = false;
    this.showState();
  }
}

try {
  showReadiness();
  const page = new Page(await signIn());
  const former = recall("job", "sessionStorage"); // a reload must not lose the plan
  if (former) page.watch(() => former).then(() => tell("failure", ""));
} catch (error) {
  tell("readiness", error.message);
}
