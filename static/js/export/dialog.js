// Opens the export dialog (scenarios/export.html). It fetches the file, so that a refusal can stand at its field
// and what the format could not hold can be told.
import { parameter } from "../lib/address.js";
import { fetchElement } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { dataOf, fieldNamed, find } from "../lib/find.js";
import { queryOf } from "../lib/form-fields.js";
import { gettext } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { capitalized } from "../lib/text.js";
import { toast } from "../lib/toasts.js";
import { countPages, download, pagesInWords } from "./files.js";

/** @param {HTMLElement} opener */
export default function mount(opener) {
  opener.addEventListener("click", async () => {
    const url = new URL(dataOf(opener, "source"), location.href);
    const day = parameter("day");
    if (day) url.searchParams.set("day", day);
    const dialog = await fetchElement(url);
    if (!(dialog instanceof HTMLDialogElement))
      return toast(gettext("The dialog could not be opened. Reload the page to try again."));
    const form = find("form", dialog);
    document.body.append(dialog);
    const closing = new AbortController();
    dialog.addEventListener("close", () => {
      dialog.remove();
      closing.abort();
    });
    const recount = throttled(() => showPageCount(form), 0);
    let usualDay = fieldNamed(form, "day").value;
    dialog.addEventListener("change", ({ target }) => {
      const [format, chosenDay] = [fieldNamed(form, "format"), fieldNamed(form, "day")];
      // A feed of a single day is seldom wanted.
      if (target === format) chosenDay.value = format.value === "gtfs" ? "" : usualDay;
      else if (target === chosenDay) usualDay = chosenDay.value;
      showWhatApplies(form);
      recount();
    });
    dialog.addEventListener("submit", (event) => {
      event.preventDefault();
      submit(form, closing.signal);
    });
    showWhatApplies(form);
    dialog.showModal();
  });
}

/** @param {HTMLFormElement} form */
function showWhatApplies(form) {
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = !dataOf(part, "for").split(" ").includes(fieldNamed(form, "format").value);
    if ("disabled" in part) part.disabled = part.hidden;
  }
}

/** @param {HTMLFormElement} form */
function addressOf(form) {
  const query = queryOf(form);
  query.delete("format");
  return `${find("select[name=format]", form).selectedOptions[0].dataset.url}?${query}`;
}

/** @param {HTMLFormElement} form */
async function showPageCount(form) {
  const pages = await countPages(addressOf(form));
  find("[data-pages]", form).textContent = pages === null ? "" : pagesInWords(pages);
}

/** @type {(form: HTMLFormElement, signal: AbortSignal) => Promise<void>} */
async function submit(form, signal) {
  // Only this button waits: Cancel and Close must still work.
  const button = find("button.primary", form);
  if (button.disabled) return;
  const outcome = find("[data-outcome]", form);
  /** @type {(tone: string, lines: string[]) => void} */
  const tell = (tone, lines) =>
    outcome.replaceChildren(
      html(
        "div",
        { class: `notice ${tone}` },
        html("div", { class: "stack tight" }, ...lines.map((line) => html("p", {}, line))),
      ),
    );
  for (const fault of form.querySelectorAll(".field-fault")) fault.remove();
  for (const field of form.elements) field.ariaInvalid = null;
  button.disabled = true;
  tell("info", [gettext("Making the file…")]);
  const { name, notes, faults } = await download(addressOf(form), {
    show: (progress) => outcome.replaceChildren(html("div", { class: "notice info" }, progress)),
    signal,
  });
  button.disabled = false;
  button.focus();
  if (faults) {
    const elsewhere = faults.filter((fault) => !showAtField(form, fault));
    return tell("bad", [
      gettext("Nothing was downloaded."),
      ...elsewhere.map(({ place, cause }) => capitalized(place ? `${place}: ${cause}` : cause)),
    ]);
  }
  tell(notes.length ? "warn" : "good", [gettext("Downloaded {name}", { name }), ...notes]);
}

/**
 * @param {HTMLFormElement} form
 * @param {import("../lib/api.js").Fault} fault
 */
function showAtField(form, { place, cause }) {
  const field = form.elements.namedItem(place.replace(/^--/, "").replaceAll("-", "_"));
  if (!(field instanceof Element)) return false;
  field.ariaInvalid = "true";
  field.after(html("p", { class: "field-fault", role: "alert" }, capitalized(cause)));
  return true;
}
