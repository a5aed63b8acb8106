// Calls the API with the sign-in cookie.
import { documentIn } from "./dom.js";
import { dataOf } from "./find.js";
import { gettext } from "./language.js";
import { fetchSignedIn } from "./session.js";

const UNREACHABLE = gettext("The server cannot be reached. Try again in a moment.");

/** @typedef {{ place: string, cause: string }} Fault */

/**
 * Resolves to `{ response }`, or to `{ faults }` if the call was refused or got no answer.
 * @param {string | URL} url
 * @param {string} method
 * @param {object} [body]
 * @param {{ headers?: Record<string, string>, keepalive?: boolean }} [more]
 * @returns {Promise<{ response: Response, faults?: undefined } | { response?: undefined, faults: Fault[] }>}
 */
export async function request(url, method = "GET", body, more = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": dataOf(document.body, "csrf"), ...more.headers };
  const response = await fetchSignedIn(url, { ...more, method, headers, body: JSON.stringify(body) }).catch(() => null);
  if (response?.ok) return { response };
  const answer = await response?.json().catch(() => null);
  return { faults: answer?.faults ?? [{ place: "", cause: answer?.detail ?? UNREACHABLE }] };
}

/**
 * A piece of a page that the server draws; null if the request fails.
 * @param {string | URL} url
 */
export async function fetchElement(url) {
  const { response } = await request(url);
  if (!response) return null;
  return (await documentIn(response)).querySelector("body > *");
}
