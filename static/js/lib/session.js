// Notices that the session has ended, and offers the way back in.
import { showDialog } from "./dialogs.js";
import { html } from "./dom.js";
import { gettext } from "./language.js";

const SIGN_IN = "/accounts/login/";

/**
 * Like `fetch`, but a call that needed a sign-in always resolves to a 401, and the page then says so.
 * @param {string | URL} url
 * @param {RequestInit} [options]
 */
export async function fetchSignedIn(url, options) {
  const response = await fetch(url, options);
  const isSentToSignIn = response.redirected && new URL(response.url).pathname === SIGN_IN;
  if (response.status !== 401 && !isSentToSignIn) return response;
  offerSignIn();
  return isSentToSignIn ? new Response(null, { status: 401 }) : response;
}

document.addEventListener(
  "editing:applied",
  ({ detail }) => !detail.ok && detail.code === "signed_out" && offerSignIn(),
);

/** A dialog, since another one may be open, and would cover a toast. Closing it lets the user copy what they typed. */
function offerSignIn() {
  if (document.getElementById("signed-out")) return;
  const href = `${SIGN_IN}?${new URLSearchParams({ next: location.pathname + location.search })}`;
  const buttons = [
    html("button", { class: "button" }, gettext("Not now")),
    html("a", { class: "button primary", href }, gettext("Sign in")),
  ];
  const advice = html(
    "p",
    { class: "muted" },
    gettext("Nothing is saved until you sign in again. You will come back to this page."),
  );
  showDialog(
    { id: "signed-out", "aria-label": gettext("You are signed out") },
    [html("h2", {}, gettext("You are signed out")), advice],
    buttons,
  );
}
