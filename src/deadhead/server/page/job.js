// Step 3: follow a job while it runs.

import { byId, pause } from "./dom.js";
import { ask, askJson } from "./server.js";

const POLL_SECONDS = 0.25;
const MOST_MISSES = 20; // polls in a row without an answer, as when a phone changes its network

// Return the status of the job once it is done, or nothing if it was given up.
export async function follow(id) {
  const stop = byId("stop");
  let presses = 0, misses = 0;
  stop.textContent = "Stop and keep the best";
  stop.onclick = () => {
    stop.textContent = "Give up without a plan";
    const request = presses++ ? ask(`jobs/${id}`, "DELETE") : ask(`jobs/${id}/stop`, "POST");
    request.catch(() => {}); // the next poll says what is wrong
  };
  for (; presses < 2; await pause(POLL_SECONDS)) {
    const status = await askJson(`jobs/${id}`).catch((error) => {
      if (presses < 2 && (error.status || ++misses > MOST_MISSES)) throw error;
    });
    if (!status) continue;
    misses = 0;
    if (status.state === "done") return status;
    if (status.state === "cancelled") return;
    if (status.state === "failed") throw new Error(status.error);
    show(status, presses > 0);
  }
}

export function show({ state, summary, phase, compiling, seconds }, isStopping = false) {
  let activity = isStopping ? "finishing the best plan so far" : phase || "starting";
  if (compiling) activity = "getting ready for this kind of plan. That can take a minute, but only the first time";
  if (state === "waiting") activity = "the server is busy, and this plan is in the queue";
  const standing = { sending: "Sending the sheets", waiting: "Waiting" }[state];
  byId("standing").textContent = standing ?? (summary || "Looking for a first plan");
  byId("activity").textContent = state === "sending" ? "" : `${activity} (${Math.floor(seconds)} s)`;
}
