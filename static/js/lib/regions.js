// Live regions: elements with an id and data-live. The server draws them anew, and those that differ are replaced.
// One that a module works in names a key, data-live="key", and is replaced only when the key differs.
// One with data-morph is changed in place instead.
import { mountAll } from "./modules.js";
import { morph } from "./morph.js";

function differs(old, fresh) {
  if (old.dataset.live) return old.dataset.live !== fresh.dataset.live;
  return old.outerHTML.replaceAll(' open=""', "") !== fresh.outerHTML.replaceAll(' open=""', "");
}

let running = Promise.resolve();
let waiting = null;
let drawnAfter = 0;
let isOwn = false;
let drawnAsOf = 0;
let background = null;

export const isDrawnSince = (moment) => moment < drawnAsOf;

/** One refresh at a time, so that an older page never overwrites a newer. Calls that wait are folded into one. */
export function refreshPage() {
  isOwn = true;
  background?.abort(); // In a crowd it may wait long for its turn.
  return refreshPageAsOf(performance.now());
}

/** The same, but content with a page that was drawn for somebody else, if that was after `moment`. */
export function refreshPageAsOf(moment) {
  drawnAfter = Math.max(drawnAfter, moment);
  waiting ??= running.then(async () => {
    const headers = isOwn ? {} : { "Psiweb-Background": 1, "Psiweb-Max-Age": Math.floor(performance.now() - drawnAfter) };
    const asOf = isOwn ? performance.now() : drawnAfter;
    background = isOwn ? null : new AbortController();
    const signal = background?.signal;
    [waiting, isOwn] = [null, false];
    try {
      await refreshRegions((document.querySelector("[data-state]")?.dataset.state || location.pathname) + location.search, headers, signal);
      [drawnAsOf, drawnAfter] = [asOf, performance.now()];
    } catch (error) {
      if (!signal?.aborted) throw error;
    }
  });
  running = waiting.catch(() => {});
  return waiting;
}

export async function refreshRegions(url, headers = {}, signal) {
  const response = await fetch(url, { headers, signal });
  // Signed out or no longer allowed: the page itself says so best.
  if (response.redirected || [403, 404].includes(response.status)) return location.reload();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  // A page that was drawn for many carries nobody's token.
  const own = headers["Psiweb-Max-Age"] !== undefined && document.querySelector("[name=csrfmiddlewaretoken]");
  if (own) for (const field of page.querySelectorAll("[name=csrfmiddlewaretoken]")) field.value = own.value;
  document.dispatchEvent(new Event("regions:refreshing"));
  const focused = document.activeElement.id;
  for (const fresh of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(fresh.id);
    if (!old || old === fresh) continue;
    if (old.hasAttribute("data-morph")) morph(old, fresh);
    else if (differs(old, fresh)) old.replaceWith(fresh);
  }
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  mountAll(document.body);
  document.dispatchEvent(new Event("regions:refreshed"));
}
