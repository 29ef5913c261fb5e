// Step 4: the report and the downloads.

import { byId, save, tell } from "./dom.js";
import { ask } from "./server.js";

// The frame is as high as the report, so heights that follow the window's would grow without end.
// Street tiles would come from outside, which this page never allows.
const IN_FRAME = `<style>
  body > header, label:has(#show-streets) { display: none; }
  html body.picked :is(#map-panel, #stop-panel), .picked #map-panel { height: 560px; }
  @media (max-width: 1000px) { html body .picked #map-panel { height: 320px; } }
</style>
<script>
  const tellHeight = () => parent.postMessage(document.documentElement.offsetHeight, "*");
  new ResizeObserver(tellHeight).observe(document.documentElement);
</script>`;

export class Result {
  file = null; // the plan file, kept here so that a re-plan outlives a restart of the server

  constructor() {
    addEventListener("message", ({ source, data }) => {
      const frame = byId("report");
      if (source === frame.contentWindow && data > 0) frame.style.height = `${data + 2}px`;
    });
    for (const button of byId("downloads").children) button.onclick = () => this.download(button);
  }

  fetch = async (extension) => (await ask(`jobs/${this.id}/plan.${extension}`)).blob();

  async show({ id, summary }) {
    this.id = id;
    this.file = new File([await this.fetch("json")], "the earlier plan");
    byId("summary").textContent = `${summary}.`;
    byId("result").hidden = false;
    byId("report").hidden = true;
    await this.attempt(async () => {
      // A new frame, since Chromium may never paint one that was given a document while hidden.
      const srcdoc = (await (await this.fetch("html")).text()) + IN_FRAME;
      byId("report").replaceWith(Object.assign(byId("report").cloneNode(), { srcdoc, hidden: false }));
    });
    byId("result").scrollIntoView({ behavior: "smooth" });
  }

  async download(button) {
    const { extension } = button.dataset;
    button.disabled = true;
    await this.attempt(async () => {
      save(extension === "json" ? this.file : await this.fetch(extension), `plan.${extension}`);
    });
    button.disabled = false;
  }

  async attempt(step) {
    tell("result-note", "");
    await step().catch((error) => tell("result-note", error.message));
  }
}
