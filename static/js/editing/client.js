// Sends operations one after another, redraws the page after each, and keeps what can be undone.
import { setParameters } from "../lib/address.js";
import { toast } from "../lib/overlays.js";
import { pause } from "../lib/pacing.js";
import { refreshPage } from "../lib/regions.js";
import { askAboutClash, askAboutRefusedStep } from "./clash.js";
import { sentence } from "./words.js";

const RETRY_MS = 1500;
const UNDECIDED = "not saved, since a colleague changed this meanwhile";
const FAILED = "The server could not do this. Nothing was changed.";
const MOST_STEPS = 100;
const { route, csrf } = document.getElementById("editing").dataset;
const own = [];
let queue = Promise.resolve();
let waiting = 0;

/** The revision that the page shows. A gesture notes it when it begins, and passes it to `apply`. */
export const drawnRevision = () => Number(document.getElementById("drawn-revision").dataset.revision);
export const isSaving = () => waiting > 0;
export const saved = () => queue;

const tell = (name, detail) => document.dispatchEvent(new CustomEvent(`editing:${name}`, { detail }));

async function post(body) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrf };
  const response = await fetch(route, { method: "POST", headers, body: JSON.stringify(body) });
  if ([502, 503, 504].includes(response.status)) {
    const { cause } = await response.json().catch(() => ({}));
    throw new TypeError("The server cannot take this now.", { cause });
  }
  // An answer that breaks off is asked for again.
  const answer = response.ok ? await response.json() : await response.json().catch(() => ({ detail: FAILED }));
  if (!response.ok) answer.faults ??= [{ cause: answer.detail, path: [] }];
  return { ...answer, ok: !answer.faults };
}

// Not crypto.randomUUID, which a page without HTTPS lacks.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** The body's key lets the server tell a retry from a new operation. */
async function postUntilHeard(body) {
  for (;;) {
    try {
      return await post(body);
    } catch ({ cause }) {
      tell("state", cause === "disk" ? "full" : "offline");
      await pause(RETRY_MS);
    }
  }
}

/** Tries an operation without saving it. Null while the server cannot be reached. */
export const check = (operation, args) => post({ operation, arguments: args, dry_run: true }).catch(() => null);

const toastFaults = (faults) => toast(faults.map(({ cause }) => sentence(cause)).join("\n"));

/**
 * Saves an operation and redraws the page. Resolves to the server's answer, whose `ok` says whether it landed.
 * `args` may be a function, for arguments that an earlier operation in the queue could still change.
 */
export function apply(operation, args, options = {}) {
  const { revision = drawnRevision(), onFaults = toastFaults, onSaved = remember, selects = true } = options;
  const { key = newKey(), onClash = askAboutClash } = options;
  return enqueue(async () => {
    const body = { operation, arguments: typeof args === "function" ? args() : args, key, revision, own: own.slice(-500) };
    let answer = await postUntilHeard(body);
    while (answer.theirs) {
      const choice = await onClash(answer);
      // Closing the dialog decides nothing: what was typed stays where it is.
      if (!choice && answer.mine) answer = { ok: false, faults: [{ cause: UNDECIDED, path: [] }] };
      if (choice !== "mine") break;
      answer = await postUntilHeard({ ...body, revision: answer.theirs.at(-1).revision });
    }
    if (answer.ok) {
      if (answer.changed.length) own.push(answer.revision);
      if (selects && answer.run) setParameters({ run: answer.run });
      if (answer.notes.length) toast(answer.notes.join("\n"));
      onSaved(answer);
    } else if (!answer.theirs) await onFaults(answer.faults);
    options.beforeRedraw?.(answer);
    if (answer.ok || answer.theirs) await refreshPage().catch(() => {});
    tell("applied", answer);
    return answer;
  });
}

function enqueue(task) {
  waiting += 1;
  tell("state", "saving");
  const done = queue.then(task);
  queue = done.catch(reportError).then(({ ok } = {}) => {
    waiting -= 1;
    tell("state", waiting ? "saving" : ok ? "saved" : "refused");
  });
  return done;
}

/** Redraws the page if, once our own edits are through, it is still behind this revision. */
export async function catchUp(revision) {
  await queue;
  if (drawnRevision() < revision) await refreshPage();
}

// Undo and redo are lists of revisions. They belong to the tab, and so last from screen to screen.
export const steps = () => JSON.parse(sessionStorage.getItem(route)) ?? { undo: [], redo: [] };

function changeSteps(change) {
  const lists = steps();
  change(lists);
  sessionStorage.setItem(route, JSON.stringify(lists));
}

function remember({ revision, changed, summary }) {
  if (!changed.length) return;
  const step = { revision, title: summary[0]?.title ?? "the last change", lines: summary[0]?.lines };
  changeSteps((lists) => Object.assign(lists, { undo: [...lists.undo, step].slice(-MOST_STEPS), redo: [] }));
}

/** `way` is "undo" or "redo". A step that is refused stays on top, unless the user chooses to skip it. */
export async function travel(way) {
  while (isSaving()) await queue;
  const step = steps()[way].at(-1);
  if (!step) return;
  function onSaved({ revision }) {
    changeSteps((lists) => lists[way === "undo" ? "redo" : "undo"].push({ ...lists[way].pop(), revision }));
    toast(`${way === "undo" ? "Undone" : "Redone"}: ${step.title}`);
  }
  async function onRefused(refusal) {
    if ((await askAboutRefusedStep(way, step, refusal)) === "skip") changeSteps((lists) => lists[way].pop());
  }
  // The key is the step's own, so it lands once even if the page is left before the answer comes.
  const options = { key: `${way}-${step.revision}`, onSaved, onClash: onRefused, onFaults: (faults) => onRefused({ faults }) };
  await apply("undo", { revision: step.revision }, options);
}
