// Refreshes the page's live regions for as long as this element is on it.
import { pause } from "./pacing.js";
import { refreshPage } from "./regions.js";

const REST_MS = 500;

export default async function mount(_element, signal) {
  while (!signal.aborted) {
    await pause(REST_MS);
    await refreshPage().catch(() => {});
  }
}
