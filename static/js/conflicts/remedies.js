// The Remedies form: starts the first search by itself, and redraws the page for as long as one runs.
import { pause } from "../lib/pacing.js";
import { refreshPage } from "../lib/regions.js";

const LOOK_EVERY_MS = 700;

export default async function mount(form, signal) {
  if ("starts" in form.dataset) await fetch(form.action, { method: "POST", body: new FormData(form), redirect: "manual" });
  while (!signal.aborted) {
    await pause(LOOK_EVERY_MS);
    await refreshPage().catch(() => {});
  }
}
