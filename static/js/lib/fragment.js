// Fills its last child with a part of the page that is slow to draw, from data-source. Its <select>s are parameters.
import { html } from "./dom.js";
import { throttled } from "./pacing.js";
import { fetchElement } from "./api.js";

export default function mount(element) {
  const load = throttled(async () => {
    const url = new URL(element.dataset.source, location);
    for (const { name, value } of element.querySelectorAll("select")) url.searchParams.set(name, value);
    const failure = html("p", { class: "muted small" }, "This could not be drawn. Reload the page to try again.");
    element.lastElementChild.replaceWith((await fetchElement(url)) ?? failure);
  }, 0);
  element.addEventListener("change", load);
  load();
}
