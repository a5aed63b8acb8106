// Threads and their forms (comments/board.html), kept up to date in place. What is half typed outlasts the page.
import { parameter } from "../lib/address.js";
import { isDirty, morph } from "../lib/morph.js";
import { confirmDeletion, toast } from "../lib/overlays.js";
import { throttled } from "../lib/pacing.js";
import { fetchElement, request } from "../lib/api.js";
import { offerMentions } from "./mentions.js";

const REST_MS = 150;
const draftKey = (id) => `draft ${document.querySelector("[data-inbox]").dataset.inbox} ${id}`;

/** `selection` gives further parameters for the server, or null while the board is out of sight. */
export default function mount(board, signal, selection = () => ({})) {
  const kept = new Set(parameter("thread") ? [parameter("thread")] : []);
  const about = () => board.querySelector("[name=about]");
  const aboutKey = draftKey(new URL(board.dataset.source, location).pathname);
  let target = parameter("thread") && `#thread-${CSS.escape(parameter("thread"))}`;

  async function load() {
    const chosen = selection();
    if (!chosen) return;
    const url = new URL(board.dataset.source, location);
    const values = { ...chosen, about: sessionStorage.getItem(aboutKey) ?? chosen.about };
    for (const [name, value] of Object.entries(values)) if (value) url.searchParams.set(name, value);
    for (const thread of kept) url.searchParams.append("keep", thread);
    const fresh = await fetchElement(url);
    if (!fresh) return;
    morph(board.firstElementChild, fresh);
    for (const field of board.querySelectorAll("textarea")) {
      const draft = sessionStorage.getItem(draftKey(field.id));
      if (draft !== null && !isDirty(field)) field.value = draft;
    }
    // The selection may have moved on while the answer was under way.
    const pinned = sessionStorage.getItem(aboutKey);
    if ([...about().options].some(({ value }) => value === pinned)) about().value = pinned;
    board.querySelector(target)?.classList.add("arrived");
    board.querySelector(target)?.scrollIntoView({ block: "nearest" });
    target = null;
    board.dispatchEvent(new CustomEvent("comments:drawn", { bubbles: true, detail: board.firstElementChild.dataset }));
  }
  const refresh = throttled(load, REST_MS);

  function keepDraft(form) {
    const { text, about } = form.elements;
    const remember = (key, value) => (isDirty(text) ? sessionStorage.setItem(key, value) : sessionStorage.removeItem(key));
    remember(draftKey(text.id), text.value);
    if (about) remember(aboutKey, about.value);
    if (text.dataset.thread) kept.add(text.dataset.thread);
  }

  async function send(form, method) {
    const { text, about } = form.elements;
    const [kind, ref, repetition] = about ? JSON.parse(about.value) : [];
    const sent = text?.value;
    form.ariaBusy = "true";
    const { faults } = await request(form.dataset.post, method, { text: sent, kind, ref, repetition });
    form.ariaBusy = null;
    if (faults) return toast(`Not saved: ${faults.map(({ cause }) => cause).join(" ")}`);
    if (text?.value === sent && text) {
      form.reset();
      keepDraft(form);
    }
    form.closest("details")?.removeAttribute("open");
    refresh();
  }

  board.addEventListener("input", ({ target }) => keepDraft(target.form));
  board.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { target: form, submitter } = event;
    const method = submitter?.dataset.method ?? form.dataset.method ?? "POST";
    if (method === "DELETE" && !(await confirmDeletion("Delete this comment?"))) return;
    if (form.ariaBusy !== "true") send(form, method);
  });
  board.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form?.requestSubmit();
  });
  offerMentions(board, () => JSON.parse(board.firstElementChild.dataset.names));
  document.addEventListener("inbox:changed", refresh, { signal });
  refresh();
  return refresh;
}
