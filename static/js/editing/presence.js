// Who else is here and on which run: in the header, and on each element with data-run-badge="<run>".
import { parameter } from "../lib/address.js";
import { html } from "../lib/dom.js";
import { follow } from "../lib/socket.js";

export default function mount(element, signal) {
  let present = [];
  let told;
  const run = () => parameter("run") ?? document.querySelector("[data-shown-run]")?.dataset.shownRun ?? null;

  function tell() {
    if (told !== run() && send({ run: run() })) told = run();
  }

  function markRuns() {
    const byRun = Map.groupBy(present, (visit) => visit.run);
    for (const badge of document.querySelectorAll("[data-run-badge]")) {
      const names = byRun.get(badge.dataset.runBadge)?.map(({ user }) => user);
      if (names) badge.dataset.colleagues = names.join(", ");
      else delete badge.dataset.colleagues;
    }
  }

  const send = follow(`/ws/scenarios/${element.dataset.scenario}/presence/`, {
    signal,
    onOpen() {
      told = undefined;
      tell();
    },
    onMessage(message) {
      present = message.present;
      element.replaceChildren(...[...Map.groupBy(present, ({ user }) => user)].map(chip));
      markRuns();
    },
  });
  document.addEventListener("address:changed", tell, { signal });
  for (const type of ["regions:refreshed", "list:changed"]) document.addEventListener(type, markRuns, { signal });
}

function chip([user, visits]) {
  const runs = visits.map(({ run }) => run).filter(Boolean).join(", ");
  const label = runs ? `${user} is on ${runs}` : `${user} is here`;
  const text = html("span", { class: "truncate" }, runs ? `${user} · ${runs}` : user);
  return html("span", { role: "img", "aria-label": label, title: label }, html("span", { class: "avatar" }, [...user][0]), text);
}
