// The inbox's link in the frame: keeps its count, and tells the page of each change with "inbox:changed".
import { refreshPage } from "./regions.js";
import { follow } from "./socket.js";

export default function mount(link, signal) {
  follow(`/ws/inbox/${link.dataset.inbox}/`, {
    signal,
    onMessage({ unread }) {
      const count = link.querySelector(".counter");
      const isNews = unread !== Number(count.textContent);
      count.textContent = unread || "";
      link.dataset.ready = "";
      document.dispatchEvent(new Event("inbox:changed"));
      if (isNews && document.querySelector("[data-follows-inbox]")) refreshPage();
    },
  });
}
