const LONGEST_EXTRA_REST_MS = 4000;

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Calls that come while `task` runs or rests are folded into one more run, so the last one is never lost.
 * After a slow run it rests for longer than `restMs`, so that a large railway leaves the browser time for the user.
 * @param {() => Promise<unknown>} task
 * @param {number | (() => number)} restMs
 * @param {() => boolean} isPaced Whether the server keeps the task waiting, so that a slow run says nothing of the browser.
 */
export function throttled(task, restMs, isPaced = () => false) {
  let busy = false;
  let again = false;
  return async () => {
    again = true;
    if (busy) return;
    busy = true;
    while (again) {
      again = false;
      const start = performance.now();
      await task().catch((error) => reportError(error));
      const extraMs = isPaced() ? 0 : Math.min(2 * (performance.now() - start), LONGEST_EXTRA_REST_MS);
      await pause(Math.max(typeof restMs === "number" ? restMs : restMs(), extraMs));
    }
    busy = false;
  };
}
