// Notices that the session has ended, and offers the way back in.
import { html } from "./dom.js";

const SIGN_IN = "/accounts/login/";

/** Like `fetch`, but a call that needed a sign-in always resolves to a 401, and the page then says so. */
export async function fetchSignedIn(url, options) {
  const response = await fetch(url, options);
  const isSentToSignIn = response.redirected && new URL(response.url).pathname === SIGN_IN;
  if (response.status !== 401 && !isSentToSignIn) return response;
  offerSignIn();
  return isSentToSignIn ? new Response(null, { status: 401 }) : response;
}

document.addEventListener("editing:applied", ({ detail }) => detail.code === "signed_out" && offerSignIn());

/** A dialog, since another one may be open, and would cover a toast. Closing it lets the user copy what they typed. */
function offerSignIn() {
  if (document.getElementById("signed-out")) return;
  const href = `${SIGN_IN}?${new URLSearchParams({ next: location.pathname + location.search })}`;
  const buttons = [html("button", { class: "button" }, "Not now"), html("a", { class: "button primary", href }, "Sign in")];
  const advice = html("p", { class: "muted" }, "Nothing is saved until you sign in again. You will come back to this page.");
  const form = html("form", { class: "stack", method: "dialog" }, html("h2", {}, "You are signed out"), advice, html("div", { class: "row end" }, ...buttons));
  const dialog = html("dialog", { id: "signed-out", "aria-label": "You are signed out" }, form);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.appendChild(dialog).showModal();
}
