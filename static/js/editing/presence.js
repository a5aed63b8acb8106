// Who else is here and on which run: in the header, and on each element with data-run-badge="<run>".
import { parameter } from "../lib/address.js";
import { html } from "../lib/dom.js";
import { dataOf } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { connect } from "../live/socket.js";

/** @typedef {{ user: string, run: string | null }} Visit */

/**
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export default function mount(element, signal) {
  /** @type {Visit[]} */
  let present = [];
  /** @type {string | null | undefined} */
  let reportedRun;
  const run = () => parameter("run") ?? document.querySelector("[data-shown-run]")?.dataset.shownRun ?? null;

  function reportRun() {
    if (reportedRun !== run() && send({ run: run() })) reportedRun = run();
  }

  function markRuns() {
    const byRun = Map.groupBy(present, (visit) => visit.run);
    for (const badge of document.querySelectorAll("[data-run-badge]")) {
      const names = byRun.get(dataOf(badge, "runBadge"))?.map(({ user }) => user);
      if (names) badge.dataset.colleagues = names.join(", ");
      else delete badge.dataset.colleagues;
    }
  }

  const send = connect(`/ws/scenarios/${element.dataset.scenario}/presence/`, {
    signal,
    onOpen() {
      reportedRun = undefined;
      reportRun();
    },
    /** @param {{ present: Visit[] }} message */
    onMessage(message) {
      present = message.present;
      element.replaceChildren(...[...Map.groupBy(present, ({ user }) => user)].map(chip));
      markRuns();
    },
  });
  document.addEventListener("address:changed", reportRun, { signal });
  for (const type of ["regions:refreshed", "list:changed"]) document.addEventListener(type, markRuns, { signal });
}

/** @param {[user: string, visits: Visit[]]} entry */
function chip([user, visits]) {
  const runs = visits
    .map(({ run }) => run)
    .filter(Boolean)
    .join(", ");
  const label = runs ? gettext("{user} is on {runs}", { user, runs }) : gettext("{user} is here", { user });
  const text = html("span", { class: "truncate" }, runs ? `${user} · ${runs}` : user);
  return html(
    "span",
    { role: "img", "aria-label": label, title: label },
    html("span", { class: "avatar" }, [...user][0]),
    text,
  );
}
