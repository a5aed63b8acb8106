// The count of unread notifications in the frame. It tells the page of each change with the event "inbox:changed".
import { find } from "../lib/find.js";
import { subscribe } from "../live/socket.js";

/** @typedef {Record<string, unknown>} Roles The user's role in each team. */

/**
 * @param {HTMLElement} link
 * @param {AbortSignal} signal
 */
export default function mount(link, signal) {
  /** @type {Roles | undefined} */
  let drawnFor;
  subscribe(`/ws/inbox/${link.dataset.inbox}/`, {
    signal,
    /** @param {{ unread: number, roles: Roles }} message */
    onMessage({ unread, roles }) {
      // After a removal or in a new role, the page shows what the user may no longer see.
      drawnFor ??= roles;
      const isOutdated = Object.entries(drawnFor).some(([team, role]) => String(role) !== String(roles[team]));
      if (isOutdated && !document.querySelector("form[aria-busy=true]")) return location.reload();
      find(".counter", link).textContent = String(unread || "");
      link.dataset.ready = "";
      document.dispatchEvent(new Event("inbox:changed"));
    },
  });
}
