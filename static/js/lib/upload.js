// Sends the form as soon as a file is chosen, or dropped anywhere on the page.
import { find } from "./find.js";
import { gettext } from "./language.js";
import { required } from "./required.js";
import { toast } from "./toasts.js";

/**
 * @param {HTMLElement} zone The form, or a part of one whose data-action is where it goes with a file.
 * @param {AbortSignal} signal
 */
export default function mount(zone, signal) {
  const input = find("input[type=file]", zone);
  const form = required(input.form);
  const limit = Number(zone.dataset.limit);
  /** @type {<K extends keyof DocumentEventMap>(type: K, listener: (event: DocumentEventMap[K]) => void) => void} */
  const on = (type, listener) =>
    document.addEventListener(type, (event) => zone.closest("dialog:not([open])") || listener(event), { signal });
  /** @param {boolean} dragging */
  const highlight = (dragging) => zone.classList.toggle("dragging", dragging);
  function send() {
    const file = input.files?.[0];
    if (!file) return;
    if (file.size > limit)
      toast(gettext("{name} is larger than the limit of {limit} MB.", { name: file.name, limit: limit / 2 ** 20 }));
    if (file.size > limit || !form.reportValidity()) {
      input.value = "";
      return;
    }
    if (zone.dataset.action) Object.assign(form, { action: zone.dataset.action, enctype: "multipart/form-data" });
    find("[data-prompt]", zone).textContent = gettext("Sending {name}…", { name: file.name });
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
