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

/** One refresh at a time, so that an older page never overwrites a newer. Calls that wait are folded into one. */
export function refreshPage() {
  waiting ??= running.then(() => {
    waiting = null;
    return refreshRegions((document.querySelector("[data-state]")?.dataset.state || location.pathname) + location.search);
  });
  running = waiting.catch(() => {});
  return waiting;
}

export async function refreshRegions(url) {
  const response = await fetch(url);
  // Signed out or no longer allowed: the page itself says so best.
  if (response.redirected || [403, 404].includes(response.status)) return location.reload();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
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
