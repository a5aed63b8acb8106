const LEAST_PIXELS = 4;

function swallow(click) {
  click.stopImmediatePropagation();
  click.preventDefault();
}

/**
 * Follows the pointer from the event `down` until it is let go. A press that hardly moves is no drag, and stays a
 * click. `onEnd` gets the last event, or null if Escape or the browser called the drag off.
 */
export function dragging(down, { onMove, onEnd = () => {} }) {
  if (down.button !== 0) return;
  const over = new AbortController();
  const { signal } = over;
  let hasMoved = false;
  function end(event) {
    over.abort();
    if (!hasMoved) return;
    // Letting go also makes a click, which is not meant as one.
    addEventListener("click", swallow, { capture: true, once: true });
    const forget = () => setTimeout(() => removeEventListener("click", swallow, true));
    if (event) forget();
    else addEventListener("pointerup", forget, { once: true });
    onEnd(event);
  }
  addEventListener("pointermove", (event) => {
    hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) >= LEAST_PIXELS;
    if (hasMoved) onMove(event);
  }, { signal });
  addEventListener("pointerup", end, { signal });
  addEventListener("pointercancel", () => end(null), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && end(null), { capture: true, signal });
}
