// Opens the export dialog (scenarios/export.html). It fetches the file, so that a refusal can stand at its field
// and what the format could not hold can be told.
import { parameter } from "../lib/address.js";
import { html } from "../lib/dom.js";
import { toast } from "../lib/overlays.js";
import { fetchElement, request } from "../lib/api.js";

const sentence = (text) => text[0].toUpperCase() + text.slice(1);

export default function mount(opener) {
  opener.addEventListener("click", async () => {
    const url = new URL(opener.dataset.source, location);
    if (parameter("day")) url.searchParams.set("day", parameter("day"));
    const dialog = await fetchElement(url);
    if (!dialog) return toast("The dialog could not be opened. Reload the page to try again.");
    document.body.append(dialog);
    dialog.addEventListener("close", () => dialog.remove());
    dialog.addEventListener("change", () => showWhatApplies(dialog.querySelector("form")));
    dialog.addEventListener("submit", download);
    showWhatApplies(dialog.querySelector("form"));
    dialog.showModal();
  });
}

function showWhatApplies(form) {
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = part.disabled = !part.dataset.for.split(" ").includes(form.elements.format.value);
  }
}

async function download(event) {
  event.preventDefault();
  const form = event.target;
  if (form.ariaBusy === "true") return;
  const query = new URLSearchParams(new FormData(form));
  query.delete("format");
  const outcome = form.querySelector("[data-outcome]");
  const tell = (tone, lines) => outcome.replaceChildren(html("div", { class: `notice ${tone}` }, html("div", { class: "stack tight" }, ...lines.map((line) => html("p", {}, line)))));
  for (const fault of form.querySelectorAll(".field-fault")) fault.remove();
  for (const field of form.elements) field.ariaInvalid = null;
  form.ariaBusy = "true";
  tell("info", ["Making the file…"]);
  const { response, faults } = await request(`${form.elements.format.selectedOptions[0].dataset.url}?${query}`);
  const file = await response?.blob();
  form.ariaBusy = null;
  if (faults) {
    const elsewhere = faults.filter((fault) => !showAtField(form, fault));
    return tell("bad", ["Nothing was downloaded.", ...elsewhere.map(({ place, cause }) => sentence(place ? `${place}: ${cause}` : cause))]);
  }
  const name = nameOf(response);
  const link = html("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  form.closest("dialog").addEventListener("close", () => URL.revokeObjectURL(link.href));
  const notes = JSON.parse(response.headers.get("Psiweb-Notes") ?? "[]");
  tell(notes.length ? "warn" : "good", [`Downloaded ${name}`, ...notes]);
}

function showAtField(form, { place, cause }) {
  const field = form.elements[place.replace(/^--/, "").replaceAll("-", "_")];
  if (!field) return false;
  field.ariaInvalid = true;
  field.after(html("p", { class: "field-fault", role: "alert" }, sentence(cause)));
  return true;
}

function nameOf(response) {
  const [, plain, encoded] = response.headers.get("Content-Disposition").match(/filename(?:="(.*)"|\*=utf-8''(.*))/);
  return plain ?? decodeURIComponent(encoded);
}
