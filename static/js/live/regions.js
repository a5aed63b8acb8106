// Live regions are elements with an id and data-live. The server draws them anew, and those that differ are replaced.
// A region that holds a module names a key, data-live="key", and is replaced only when the key differs.
// A region with data-morph is changed in place instead.
import { documentIn } from "../lib/dom.js";
import { dataOf } from "../lib/find.js";
import { mountAll } from "../lib/modules.js";
import { morph } from "./morph.js";

/** @type {(old: HTMLElement, fresh: HTMLElement) => boolean} */
function differs(old, fresh) {
  if (old.dataset.live) return old.dataset.live !== fresh.dataset.live;
  return old.outerHTML.replaceAll(' open=""', "") !== fresh.outerHTML.replaceAll(' open=""', "");
}

/**
 * Updates the page's regions from those in an answer. One with the header Refresh reloads the page instead.
 * @param {Response} response
 */
export async function showRegions(response, isShared = false) {
  if (response.headers.has("Refresh")) {
    location.reload();
    // Never resolves: a caller that asked again would start the reload over, and a slow page would never arrive.
    return new Promise(() => {});
  }
  const page = await documentIn(response);
  // A page that the server drew once for many users carries a CSRF token that is not ours.
  const tokens = isShared ? page.querySelectorAll("input[name=csrfmiddlewaretoken]") : [];
  for (const field of tokens) field.value = dataOf(document.body, "csrf");
  document.dispatchEvent(new Event("regions:refreshing"));
  const focused = document.activeElement?.id;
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

/**
 * @param {string | URL} url
 * @param {RequestInit} options
 */
export async function fetchRegions(url, options = {}) {
  const response = await fetch(url, options);
  // The user is signed out or has lost access. The reloaded page says which.
  if (response.redirected || [403, 404].includes(response.status)) return location.reload();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  await showRegions(response, new Headers(options.headers).has("Psiweb-Max-Age"));
}
