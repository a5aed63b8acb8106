// Decides when the page is fetched again: one request at a time, so that an older page never overwrites a newer one.
// Moments are values of performance.now().
import { throttled } from "../lib/pacing.js";
import { fetchRegions } from "./regions.js";

const USUAL_REST_MS = 400;
/** The share of the rest that this page waits in a crowd, so that not all pages ask at once. */
const STAGGER = (1 + 2 * Math.random()) / 3;

let restMs = USUAL_REST_MS;
let running = Promise.resolve();
/** @type {Promise<void> | null} */
let queued = null;
let queuedIsUrgent = false;
/** @type {AbortController | null} */
let backgroundRequest = null;
/** The page shows every change before this moment. */
let currentAsOf = 0;
/** A page that the server drew for somebody else will do, if it was drawn after this moment. */
let oldestAcceptable = 0;

/**
 * While very many users watch a scenario, the server asks for a longer rest between refreshes.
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
);

/** Refreshes the live regions at the pace that the server allows, for what others have done. */
export function refreshSoon() {
  if (!isCrowded()) return void refreshAfterRest();
  const changedAt = performance.now();
  setTimeout(() => {
    if (changedAt < currentAsOf) return;
    oldestAcceptable = Math.max(oldestAcceptable, changedAt);
    refreshAfterRest();
  }, STAGGER * restMs);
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
  const asOf = performance.now();
  await fetchRegions(pageUrl());
  [currentAsOf, oldestAcceptable] = [asOf, performance.now()];
}

async function fetchSharedPage() {
  const asOf = oldestAcceptable;
  const headers = { "Psiweb-Background": "1", "Psiweb-Max-Age": String(Math.floor(performance.now() - asOf)) };
  const { signal } = (backgroundRequest = new AbortController());
  try {
    await fetchRegions(pageUrl(), { headers, signal });
    [currentAsOf, oldestAcceptable] = [asOf, performance.now()];
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
