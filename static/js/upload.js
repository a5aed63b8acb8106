// Sends the form as soon as a file is chosen, or dropped anywhere on the page.
export default function mount(form, signal) {
  const input = form.querySelector("input[type=file]");
  const on = (type, listener) => document.addEventListener(type, listener, { signal });
  const highlight = (dragging) => form.classList.toggle("dragging", dragging);
  function send() {
    if (!input.files.length) return;
    form.querySelector("[data-prompt]").textContent = `Reading ${input.files[0].name}…`;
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
