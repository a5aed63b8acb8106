// The module behind {% watch %}: for as long as its element is on the page, it has the live regions drawn anew.
// See "Live regions" in docs/contributors/pages.md.
import { request } from "../lib/api.js";
import { dataOf } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { pause, throttled } from "../lib/pacing.js";
import { isCrowded, refreshPage, refreshSoon, setRest } from "./refresh.js";
import { fetchRegions, showRegions } from "./regions.js";
import { subscribe } from "./socket.js";

/** @typedef {Record<string, unknown> & { rest_ms?: number, edits?: number }} Message */

/** @type {((revision: number) => Promise<void>) | undefined} */
let catchUpWithEdits;

/**
 * A page that edits a scenario shows colleagues' edits at once, but only after it has saved its own.
 * @param {(revision: number) => Promise<void>} catchUp
 */
export function leaveEditsTo(catchUp) {
  catchUpWithEdits = catchUp;
}

/** @type {(element: HTMLElement, signal: AbortSignal) => void} */
export default function mount(element, signal) {
  const { socket, everyMs, startsJob, source } = element.dataset;
  if (socket) followSocket(element, socket, signal);
  else if (everyMs) poll(Number(everyMs), source, signal);
  else if (startsJob) startJob(startsJob);
  else loadSlowPart(element, signal);
}

/**
 * data-known holds the values that the page was drawn from, so the first message reveals what it has missed.
 * @type {(element: HTMLElement, path: string, signal: AbortSignal) => void}
 */
function followSocket(element, path, signal) {
  /** @type {Message} */
  const known = JSON.parse(dataOf(element, "known"));
  subscribe(path, {
    signal,
    onConnection: (isConnected) => element.querySelector("[data-offline]")?.toggleAttribute("hidden", isConnected),
    /** @param {Message} message */
    onMessage(message) {
      if (message.rest_ms !== undefined) setRest(message.rest_ms);
      for (const key of Object.keys(known)) {
        if (message[key] === known[key]) continue;
        known[key] = message[key];
        if (key === "edits" && catchUpWithEdits && !isCrowded())
          catchUpWithEdits(Number(message.edits)).catch(refreshSoon);
        else refreshSoon();
      }
    },
  });
}

/** @type {(everyMs: number, source: string | undefined, signal: AbortSignal) => Promise<void>} */
async function poll(everyMs, source, signal) {
  for (await pause(everyMs); !signal.aborted; await pause(everyMs)) {
    // A request that fails is made again in the next round.
    await (source ? fetchRegions(source) : refreshPage()).catch(() => {});
  }
}

/**
 * A page is only read when it is drawn, so the job that it needs is started from here.
 * @param {string} url
 */
async function startJob(url) {
  const headers = { "X-CSRFToken": dataOf(document.body, "csrf") };
  const response = await fetch(url, { method: "POST", headers, redirect: "manual" });
  await (response.ok ? showRegions(response) : refreshPage());
}

/**
 * The element's fields are parameters of data-source. Its last child stands in until the answer comes.
 * @type {(element: HTMLElement, signal: AbortSignal) => void}
 */
function loadSlowPart(element, signal) {
  const load = throttled(async () => {
    const url = new URL(dataOf(element, "source"), location.href);
    for (const { name, value } of element.querySelectorAll("input, select")) url.searchParams.set(name, value);
    const { response } = await request(url);
    if (signal.aborted) return;
    if (response) await showRegions(response);
    else element.lastElementChild?.replaceChildren(gettext("This could not be drawn. Reload the page to try again."));
  }, 0);
  element.addEventListener("change", load);
  load();
}
