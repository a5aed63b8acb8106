// Redraws the page when a socket reports another revision than it was drawn from.
// Each child names one: <i data-socket="/ws/…" data-revision="3">.
import { throttled } from "./pacing.js";
import { refreshPage } from "./regions.js";
import { follow } from "./socket.js";

const REST_MS = 400;
const refresh = throttled(refreshPage, REST_MS);

export default function mount(element, signal) {
  for (const { dataset } of element.children) {
    let seen = Number(dataset.revision);
    follow(dataset.socket, {
      signal,
      onMessage({ revision }) {
        if (revision !== seen) refresh();
        seen = revision;
      },
    });
  }
}
