// Follows a scenario and its latest solve, whoever started it, and refreshes the page's live regions on each change.
import { throttled } from "./pacing.js";
import { refreshPage } from "./regions.js";
import { follow } from "./socket.js";

const REST_MS = 400;

export default function mount(element, signal) {
  const { scenario } = element.dataset;
  const refresh = throttled(refreshPage, REST_MS);
  // What the page was drawn from. Whatever happened since then shows in the first message.
  const seen = { news: Number(element.dataset.news), solve: element.dataset.solve };
  let followed = null;
  let following = new AbortController();

  function notice(key, value) {
    if (seen[key] !== value) refresh();
    seen[key] = value;
  }

  follow(`/ws/scenarios/${scenario}/news/`, {
    signal,
    onConnection: (connected) => (element.querySelector("[data-offline]").hidden = connected),
    onMessage({ edits, others, solve }) {
      notice("news", others);
      if (edits) import("./editing/client.js").then(({ catchUp }) => catchUp(edits)).catch(refresh);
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
