// Calls the API with the sign-in cookie.
import { fetchSignedIn } from "./session.js";

const csrf = () => JSON.parse(document.body.getAttribute("hx-headers"));
const AWAY = "The server cannot be reached. Try again in a moment.";

/** Resolves to `{ response }`, or to `{ faults }` if the call was refused or got no answer. */
export async function request(url, method = "GET", body = undefined) {
  const headers = { "Content-Type": "application/json", ...csrf() };
  const response = await fetchSignedIn(url, { method, headers, body: JSON.stringify(body) }).catch(() => null);
  if (response?.ok) return { response };
  const answer = await response?.json().catch(() => null);
  return { faults: answer?.faults ?? [{ place: "", cause: answer?.detail ?? AWAY }] };
}

/** A piece of a page that the server draws; null if it does not. */
export async function fetchElement(url) {
  const { response } = await request(url);
  if (!response) return null;
  return new DOMParser().parseFromString(await response.text(), "text/html").body.firstElementChild;
}
