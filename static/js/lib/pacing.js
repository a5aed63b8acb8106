export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Calls that come while `task` runs or rests are folded into one more run, so the last one is never lost.
 * It rests at least `restMs`, which may be a function, and
 * longer after a slow run, so that a large railway leaves time for the user.
 */
export function throttled(task, restMs) {
  let busy = false;
  let again = false;
  return async () => {
    again = true;
    if (busy) return;
    busy = true;
    while (again) {
      again = false;
      const start = performance.now();
      await task().catch(reportError);
      await pause(Math.max(restMs instanceof Function ? restMs() : restMs, Math.min(2 * (performance.now() - start), 4000)));
    }
    busy = false;
  };
}
