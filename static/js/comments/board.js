// Threads and their forms (comments/board.html), kept up to date in place. Drafts survive a change of page.
import { parameter } from "../lib/address.js";
import { fetchElement, request } from "../lib/api.js";
import { confirmDeletion } from "../lib/dialogs.js";
import { closest, dataOf, find } from "../lib/find.js";
import { isDirty } from "../lib/form-fields.js";
import { gettext } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";
import { morph } from "../live/morph.js";
import { offerMentions } from "./mentions.js";

const REST_MS = 150;

/** @param {HTMLFormElement} form */
const fieldsOf = (form) => ({ text: form.querySelector("textarea"), about: form.querySelector("select[name=about]") });

/** @param {string} id */
const draftKey = (id) => `draft ${find("[data-inbox]").dataset.inbox} ${id}`;

/**
 * `selection` gives further parameters for the server, or null while the board is out of sight.
 * @param {HTMLElement} board
 * @param {AbortSignal} signal
 * @param {() => Record<string, string | number | null | undefined> | null} selection
 */
export default function mount(board, signal, selection = () => ({})) {
  const linked = parameter("thread");
  const kept = new Set(linked ? [linked] : []);
  const content = () => find(":scope > *", board);
  const source = () => new URL(dataOf(board, "source"), location.href);
  const aboutKey = draftKey(source().pathname);
  let scrollsTo = linked;

  async function load() {
    const chosen = selection();
    if (!chosen) return;
    const url = source();
    const values = { ...chosen, about: sessionStorage.getItem(aboutKey) ?? chosen.about };
    for (const [name, value] of Object.entries(values)) if (value) url.searchParams.set(name, String(value));
    for (const thread of kept) url.searchParams.append("keep", thread);
    const fresh = await fetchElement(url);
    if (!fresh) return;
    morph(content(), fresh);
    for (const field of board.querySelectorAll("textarea")) {
      const draft = sessionStorage.getItem(draftKey(field.id));
      if (draft !== null && !isDirty(field)) field.value = draft;
    }
    // The selection may have moved on while the answer was under way.
    const draftAbout = sessionStorage.getItem(aboutKey);
    const about = board.querySelector("select[name=about]");
    if (about && draftAbout && [...about.options].some(({ value }) => value === draftAbout)) about.value = draftAbout;
    const thread = scrollsTo ? board.querySelector(`#thread-${CSS.escape(scrollsTo)}`) : null;
    thread?.classList.add("arrived");
    thread?.scrollIntoView({ block: "nearest" });
    scrollsTo = null;
    board.dispatchEvent(new CustomEvent("comments:drawn", { bubbles: true, detail: content().dataset }));
  }
  const refresh = throttled(load, REST_MS);

  /** @param {HTMLFormElement} form */
  function keepDraft(form) {
    const { text, about } = fieldsOf(form);
    if (!text) return;
    /** @type {(key: string, value: string) => void} */
    const remember = (key, value) =>
      isDirty(text) ? sessionStorage.setItem(key, value) : sessionStorage.removeItem(key);
    remember(draftKey(text.id), text.value);
    if (about) remember(aboutKey, about.value);
    if (text.dataset.thread) kept.add(text.dataset.thread);
  }

  /**
   * @param {HTMLFormElement} form
   * @param {string} method
   */
  async function send(form, method) {
    const { text, about } = fieldsOf(form);
    const [kind, ref, repetition] = about ? JSON.parse(about.value) : [];
    const sent = text?.value;
    form.ariaBusy = "true";
    const { faults } = await request(dataOf(form, "post"), method, { text: sent, kind, ref, repetition });
    form.ariaBusy = null;
    if (faults) return toast(gettext("Not saved: {cause}", { cause: faults.map(({ cause }) => cause).join(" ") }));
    if (text?.value === sent && text) {
      form.reset();
      keepDraft(form);
    }
    form.closest("details")?.removeAttribute("open");
    refresh();
  }

  board.addEventListener("input", ({ target }) => keepDraft(required(closest(target, "form"))));
  board.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [form, submitter] = [required(closest(event.target, "form")), event.submitter];
    const method = submitter?.dataset.method ?? form.dataset.method ?? "POST";
    if (method === "DELETE" && !(await confirmDeletion(gettext("Delete this comment?")))) return;
    if (form.ariaBusy !== "true") send(form, method);
  });
  board.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) closest(event.target, "form")?.requestSubmit();
  });
  offerMentions(board, () => JSON.parse(dataOf(content(), "names")));
  document.addEventListener("inbox:changed", refresh, { signal });
  refresh();
  return refresh;
}
