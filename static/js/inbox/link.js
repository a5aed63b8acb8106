// The inbox's link in the frame: keeps its count, and tells the page of each change with "inbox:changed".
import { refreshPage } from "../lib/regions.js";
import { follow } from "../lib/socket.js";

export default function mount(link, signal) {
  let drawnFor;
  follow(`/ws/inbox/${link.dataset.inbox}/`, {
    signal,
    onMessage({ unread, roles }) {
      // After a removal or in a new role, the page shows what the user may no longer see.
      drawnFor ??= roles;
      const isOutdated = Object.keys(drawnFor).some((team) => String(drawnFor[team]) !== String(roles[team]));
      if (isOutdated && !document.querySelector("form[aria-busy=true]")) return location.reload();
      const count = link.querySelector(".counter");
      const isNews = unread !== Number(count.textContent);
      count.textContent = unread || "";
      link.dataset.ready = "";
      document.dispatchEvent(new Event("inbox:changed"));
      if (isNews && document.querySelector("[data-follows-inbox]")) refreshPage();
    },
  });
}
