// Sends operations one after another, redraws the page after each, and keeps what can be undone.
import { setParameters } from "../lib/address.js";
import { dataOf, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { pause } from "../lib/pacing.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";
import { refreshPage } from "../live/refresh.js";
import { leaveEditsTo } from "../live/watch.js";
import { askAboutClash, askAboutRefusedStep } from "./collisions.js";
import { EditHistory } from "./history.js";
import { sentence } from "./words.js";

/** @import { Accepted, Answer, ApplyOptions, Arguments, Direction, Fault, Refused } from "./types.js" */

const RETRY_MS = 1500;
const UNDECIDED = gettext("not saved, since a colleague changed this meanwhile");
const FAILED = gettext("The server could not do this. Nothing was changed.");
const route = dataOf(find("#editing"), "route");
/** @type {number[]} The revisions that this page has made. They never count as a colleague's. */
const own = [];
export const editHistory = new EditHistory(sessionStorage, route);
let queue = Promise.resolve();
let waiting = 0;

/** The revision that the page shows. A gesture notes it when it begins, and passes it to `apply`. */
export const drawnRevision = () => Number(find("#drawn-revision").dataset.revision);
export const isSaving = () => waiting > 0;
export const saved = () => queue;

/** @type {(name: "state" | "applied", detail: unknown) => boolean} */
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(`editing:${name}`, { detail }));

/** @type {(body: object) => Promise<Answer>} */
async function post(body) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": dataOf(document.body, "csrf") };
  const response = await fetch(route, { method: "POST", headers, body: JSON.stringify(body) });
  if ([502, 503, 504].includes(response.status)) {
    const { cause } = await response.json().catch(() => ({}));
    throw new Error("The server cannot take this now.", { cause });
  }
  // An answer that breaks off is asked for again.
  const answer = response.ok ? await response.json() : await response.json().catch(() => ({ detail: FAILED }));
  if (!response.ok) answer.faults ??= [{ cause: answer.detail, path: [] }];
  return { ...answer, ok: !answer.faults };
}

// Not crypto.randomUUID, which a page without HTTPS lacks.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/**
 * The body's key lets the server tell a retry from a new operation.
 * @param {object} body
 */
async function postUntilAnswered(body) {
  for (;;) {
    try {
      return await post(body);
    } catch (error) {
      announce("state", error instanceof Error && error.cause === "disk" ? "full" : "offline");
      await pause(RETRY_MS);
    }
  }
}

/**
 * Tries an operation without saving it. Null while the server cannot be reached.
 * @type {(operation: string, args: Arguments) => Promise<Answer | null>}
 */
export const check = (operation, args) => post({ operation, arguments: args, dry_run: true }).catch(() => null);

/** @param {Fault[]} faults */
const toastFaults = (faults) => toast(faults.map(({ cause }) => sentence(cause)).join("\n"));

/**
 * Saves an operation and redraws the page. Resolves to the server's answer, whose `ok` says whether it was saved.
 * `args` may be a function, for arguments that an earlier operation in the queue could still change.
 * @param {string} operation
 * @param {Arguments | (() => Arguments)} args
 * @param {ApplyOptions} options
 */
export function apply(operation, args, options = {}) {
  const {
    revision = drawnRevision(),
    onFaults = toastFaults,
    onSaved = (answer) => editHistory.record(answer),
    selects = true,
  } = options;
  const { key = newKey(), onClash = askAboutClash } = options;
  return enqueue(async () => {
    const body = {
      operation,
      arguments: typeof args === "function" ? args() : args,
      key,
      revision,
      own: own.slice(-500),
    };
    let answer = await postUntilAnswered(body);
    while (!answer.ok && answer.theirs) {
      const { revision: theirs } = required(answer.theirs.at(-1));
      const choice = await onClash(answer);
      // Closing the dialog decides nothing: what was typed stays where it is.
      if (!choice && answer.mine) answer = { ok: false, faults: [{ cause: UNDECIDED, path: [] }] };
      if (choice !== "mine") break;
      answer = await postUntilAnswered({ ...body, revision: theirs });
    }
    if (answer.ok) {
      if (answer.changed.length) own.push(answer.revision);
      if (selects && answer.run) setParameters({ run: answer.run });
      if (selects && answer.line) setParameters({ line: answer.line, run: null });
      if (answer.notes.length) toast(answer.notes.join("\n"));
      onSaved(answer);
    } else if (!answer.theirs) await onFaults(answer.faults);
    options.beforeRedraw?.(answer);
    if (answer.ok || answer.theirs) await refreshPage().catch(() => {});
    announce("applied", answer);
    return answer;
  });
}

/** @param {() => Promise<Answer>} task */
function enqueue(task) {
  waiting += 1;
  announce("state", "saving");
  const done = queue.then(task);
  queue = done.catch(reportError).then((answer) => {
    waiting -= 1;
    announce("state", waiting ? "saving" : answer?.ok ? "saved" : "refused");
  });
  return done;
}

// By the time that our own edits are saved, the page may already show the revision that was announced.
leaveEditsTo(async (revision) => {
  await queue;
  if (drawnRevision() < revision) await refreshPage();
});

/**
 * A step that is refused stays next, unless the user chooses to skip it.
 * @param {Direction} direction
 */
export async function undoOrRedo(direction) {
  while (isSaving()) await queue;
  const step = editHistory.next(direction);
  if (!step) return;
  /** @param {Accepted} answer */
  const onSaved = ({ revision }) => {
    editHistory.taken(direction, revision);
    const { title } = step;
    toast(direction === "undo" ? gettext("Undone: {title}", { title }) : gettext("Redone: {title}", { title }));
  };
  /** @param {Refused} refusal */
  const onRefused = async (refusal) => {
    if ((await askAboutRefusedStep(direction, step, refusal)) === "skip") editHistory.skip(direction);
  };
  await apply(
    "undo",
    { revision: step.revision },
    {
      // With a key of its own, the step is taken only once, even if the page is left before the answer comes.
      key: `${direction}-${step.revision}`,
      // A page that shows a whole line stays on it.
      selects: !document.querySelector("[data-shown-line]"),
      onSaved,
      onClash: onRefused,
      onFaults: (faults) => onRefused({ ok: false, faults }),
    },
  );
}
