const LEAST_PIXELS = 4;

/** @param {Event} click */
function swallow(click) {
  click.stopImmediatePropagation();
  click.preventDefault();
}

/**
 * Follows the pointer from the event `down` until it is let go. A press that hardly moves is no drag, and stays a
 * click. `onEnd` gets the last event, or null if Escape or the browser called the drag off.
 * @param {PointerEvent} down
 * @param {{ onMove: (event: PointerEvent) => void, onEnd?: (event: PointerEvent | null) => void }} handlers
 */
export function dragging(down, { onMove, onEnd = () => {} }) {
  if (down.button !== 0) return;
  const listening = new AbortController();
  const { signal } = listening;
  let hasMoved = false;
  /** @param {PointerEvent | null} event */
  function end(event) {
    listening.abort();
    if (!hasMoved) return;
    // Letting go also makes a click, which is not meant as one.
    addEventListener("click", swallow, { capture: true, once: true });
    const forget = () => setTimeout(() => removeEventListener("click", swallow, true));
    if (event) forget();
    else addEventListener("pointerup", forget, { once: true });
    onEnd(event);
  }
  addEventListener(
    "pointermove",
    (event) => {
      hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) >= LEAST_PIXELS;
      if (hasMoved) onMove(event);
    },
    { signal },
  );
  addEventListener("pointerup", end, { signal });
  addEventListener("pointercancel", () => end(null), { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && end(null), { capture: true, signal });
}
