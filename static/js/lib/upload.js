// Sends the form as soon as a file is chosen, or dropped anywhere on the page.
import { toast } from "./overlays.js";

export default function mount(form, signal) {
  const input = form.querySelector("input[type=file]");
  const on = (type, listener) => document.addEventListener(type, listener, { signal });
  const highlight = (dragging) => form.classList.toggle("dragging", dragging);
  function send() {
    if (!input.files.length) return;
    if (input.files[0].size > form.dataset.limit) {
      toast(`${input.files[0].name} is larger than the limit of ${form.dataset.limit / 2 ** 20} MB.`);
      return form.reset();
    }
    form.querySelector("[data-prompt]").textContent = `Sending ${input.files[0].name}…`;
    form.requestSubmit();
  }
  input.addEventListener("change", send);
  on("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  on("dragleave", (event) => highlight(event.relatedTarget !== null));
  on("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    highlight(false);
    input.files = event.dataTransfer.files;
    send();
  });
  send();
}
