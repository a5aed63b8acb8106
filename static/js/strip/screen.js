// The Day strip: connects its drawing, its keys and toolbar, and the pointer.
import { closest, dataOf, find } from "../lib/find.js";
import { watchGestures } from "./gestures.js";
import { Strip } from "./strip.js";
import { StripView } from "./view.js";

/**
 * @param {HTMLElement} screen
 * @param {AbortSignal} signal
 */
export default async function mount(screen, signal) {
  const editing = document.getElementById("editing") && {
    ...(await import("../editing/client.js")),
    ...(await import("../editing/operation-forms.js")),
  };
  const view = new StripView(find("#strip", screen), { day: dataOf(screen, "day"), editable: Boolean(editing) });
  const strip = new Strip(screen, view, editing);
  strip.redraw();
  view.strip.querySelector("[aria-current]")?.scrollIntoView({ block: "center", inline: "start" });
  document.addEventListener("regions:refreshed", () => strip.redraw(), { signal });
  watchGestures(strip, signal);
  view.strip.addEventListener("keydown", (event) => strip.press(event));
  screen.addEventListener("click", ({ target }) => {
    const { does, zoom } = closest(target, "[data-does], [data-zoom]")?.dataset ?? {};
    if (does) strip.act(does);
    if (zoom) strip.zoom(Number(zoom));
  });
}
