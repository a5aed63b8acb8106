// Asks the server what an operation would do, while the user is still typing.
import { check } from "./client.js";

/** @import { Answer, Arguments } from "./types.js" */

const TYPING_MS = 300;
let timer = 0;
let trials = 0;

export function stopTrying() {
  clearTimeout(timer);
  trials += 1;
}

/**
 * Tries an operation when the user pauses. Only the latest try counts. The event editing:tried carries its answer.
 * @param {Element} source
 * @param {string} operation
 * @param {Arguments} args
 * @param {(answer: Answer) => void} show
 */
export function tryOut(source, operation, args, show, delayMs = TYPING_MS) {
  stopTrying();
  const trial = trials;
  timer = setTimeout(async () => {
    const answer = await check(operation, args);
    if (!answer || trial !== trials) return;
    show(answer);
    source.dispatchEvent(new CustomEvent("editing:tried", { detail: answer, bubbles: true }));
  }, delayMs);
}
