// Follows a scenario and its latest solve, whoever started it, and refreshes the page's live regions on each change.
import { throttled } from "./pacing.js";
import { isDrawnSince, refreshPage, refreshPageAsOf } from "./regions.js";
import { follow } from "./socket.js";

const REST_MS = 400;

export default function mount(element, signal) {
  const { scenario } = element.dataset;
  // In a crowd the server names a longer rest. Each page then waits its turn, and shares what was drawn meanwhile.
  const turn = (1 + 2 * Math.random()) / 3;
  let restMs = REST_MS;
  let changedAt = 0;
  const isCrowded = () => restMs > REST_MS;
  const redraw = throttled(() => (isCrowded() ? refreshPageAsOf(changedAt) : refreshPage()), () => restMs);
  // What the page was drawn from. Whatever happened since then shows in the first message.
  const seen = { news: Number(element.dataset.news), solve: element.dataset.solve };
  let followed = null;
  let following = new AbortController();

  function refresh() {
    if (!isCrowded()) return redraw();
    const moment = performance.now();
    setTimeout(() => {
      if (isDrawnSince(moment)) return;
      changedAt = Math.max(changedAt, moment);
      redraw();
    }, turn * restMs);
  }

  function notice(key, value) {
    if (seen[key] !== value) refresh();
    seen[key] = value;
  }

  follow(`/ws/scenarios/${scenario}/news/`, {
    signal,
    onConnection: (connected) => (element.querySelector("[data-offline]").hidden = connected),
    onMessage({ edits, others, solve, rest_ms }) {
      restMs = Math.max(REST_MS, rest_ms);
      notice("news", others);
      if (edits && (isCrowded() || !document.getElementById("editing"))) notice("edits", edits);
      else if (edits) import("../editing/client.js").then(({ catchUp }) => catchUp(edits)).catch(refresh);
      if (solve === followed) return;
      following.abort();
      [followed, following] = [solve, new AbortController()];
      follow(`/ws/solves/${solve}/`, {
        signal: AbortSignal.any([signal, following.signal]),
        onMessage: (message) => notice("solve", `${solve}:${message.revision}`),
      });
    },
  });
}
