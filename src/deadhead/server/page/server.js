// Talking to the server. Every failure becomes an error with a message for the dispatcher.

import { byId, keep, pause, recall, tell } from "./dom.js";

let token = recall("token", "sessionStorage");

export async function ask(path, method = "GET", body = undefined) {
  let response;
  try {
    const headers = token ? { Authorization: `Bearer ${token}` } : {};
    response = await fetch(path, { method, body, headers });
  } catch {
    throw new Error("The server does not answer. Check that it is running, and try again.");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const isLocked = response.status === 401;
  const message = isLocked ? "The server's password has changed. Reload this page." : answer.error;
  const error = new Error(message ?? `The server failed (${response.status}). Try again.`);
  throw Object.assign(error, { status: response.status });
}

export const askJson = async (...request) => (await ask(...request)).json();

// Return how the server is set up, once any password is right.
export async function signIn() {
  for (let tries = 0; ; tries++) {
    try {
      const setup = await askJson("page/setup");
      keep("token", token, "sessionStorage");
      byId("sign-in").hidden = true;
      return setup;
    } catch (error) {
      if (error.status !== 401) throw error;
    }
    byId("sign-in").hidden = false;
    byId("wrong-token").hidden = !tries;
    byId("token").select();
    await new Promise((resume) => {
      byId("sign-in").onsubmit = (event) => resume(event.preventDefault());
    });
    token = byId("token").value.replace(/[^!-~]/g, "");
  }
}

export async function showReadiness() {
  for (let seconds = 0; ; seconds += 2) {
    const health = await fetch("health").then((answer) => answer.json()).catch(() => ({}));
    if (health.ready) return tell("readiness", "");
    if (health.error) tell("readiness", `The server has a problem. ${health.error}`);
    // An ordinary start is over before it is worth a word.
    else if (health.progress !== undefined && seconds >= 10) {
      const done = Math.round(100 * health.progress);
      tell("readiness", `The server is getting ready for this computer (${done}% done). That takes a few minutes, once. You can plan already, but it may be slow.`);
    }
    await pause(2);
  }
}
