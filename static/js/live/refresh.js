// Decides when the page is fetched again: one request at a time, so that an older page never overwrites a newer one.
// Moments are values of performance.now().
import { language } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { fetchRegions } from "./regions.js";

const USUAL_REST_MS = 400;

let restMs = USUAL_REST_MS;
let running = Promise.resolve();
/** @type {Promise<void> | null} */
let queued = null;
let queuedIsUrgent = false;
/** @type {AbortController | null} */
let backgroundRequest = null;
/** A page that the server drew for somebody else will do, if it was drawn after this moment. */
let oldestAcceptable = 0;

/**
 * While very many users watch a scenario, the server asks for a longer rest, and for refreshes in the background.
 * @param {number} ms
 */
export function setRest(ms) {
  restMs = Math.max(USUAL_REST_MS, ms);
}

export const isCrowded = () => restMs > USUAL_REST_MS;

/** Refreshes the live regions at once, for what the user has done or is waiting for. */
export function refreshPage() {
  queuedIsUrgent = true;
  backgroundRequest?.abort(); // The server may keep it waiting for a long time.
  return enqueue();
}

const refreshAfterRest = throttled(
  () => (isCrowded() ? enqueue() : refreshPage()),
  () => restMs,
  isCrowded,
);

/** Refreshes the live regions at the pace that the server allows, for what others have done. */
export function refreshSoon() {
  oldestAcceptable = performance.now();
  refreshAfterRest();
}

/** Calls that come while a request is under way share the next one. */
function enqueue() {
  queued ??= running.then(() => {
    const isUrgent = queuedIsUrgent;
    [queued, queuedIsUrgent] = [null, false];
    return isUrgent ? fetchOwnPage() : fetchSharedPage();
  });
  running = queued.catch(() => {});
  return queued;
}

const pageUrl = () => (document.querySelector("[data-state]")?.dataset.state || location.pathname) + location.search;

async function fetchOwnPage() {
  await fetchRegions(pageUrl());
  oldestAcceptable = performance.now();
}

async function fetchSharedPage() {
  const maxAgeMs = Math.floor(performance.now() - oldestAcceptable);
  const headers = { "Psiweb-Background": "1", "Psiweb-Max-Age": String(maxAgeMs), "Psiweb-Language": language };
  const { signal } = (backgroundRequest = new AbortController());
  try {
    await fetchRegions(pageUrl(), { headers, signal });
    oldestAcceptable = performance.now();
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
