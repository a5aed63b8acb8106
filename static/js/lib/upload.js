// Sends the form as soon as a file is chosen, or dropped anywhere on the page.
import { find } from "./find.js";
import { toast } from "./toasts.js";

/**
 * @param {HTMLFormElement} form
 * @param {AbortSignal} signal
 */
export default function mount(form, signal) {
  const input = find("input[type=file]", form);
  const limit = Number(form.dataset.limit);
  /** @type {<K extends keyof DocumentEventMap>(type: K, listener: (event: DocumentEventMap[K]) => void) => void} */
  const on = (type, listener) => document.addEventListener(type, listener, { signal });
  /** @param {boolean} dragging */
  const highlight = (dragging) => form.classList.toggle("dragging", dragging);
  function send() {
    const file = input.files?.[0];
    if (!file) return;
    if (file.size > limit) {
      toast(`${file.name} is larger than the limit of ${limit / 2 ** 20} MB.`);
      return form.reset();
    }
    find("[data-prompt]", form).textContent = `Sending ${file.name}…`;
    form.requestSubmit();
  }
  input.addEventListener("change", send);
  on("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  on("dragleave", (event) => highlight(event.relatedTarget !== null));
  on("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    highlight(false);
    input.files = event.dataTransfer.files;
    send();
  });
  send();
}
