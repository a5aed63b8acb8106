// What the line editor needs beyond markup: slots that move while one types, and the form for a link.
import { parameter, setParameters } from "../lib/address.js";
import { morph } from "../lib/morph.js";

const shownRun = () => document.querySelector("[data-shown-run]")?.dataset.shownRun;

export default function mount(editor, signal) {
  // The address names the run once it is worked on, and follows it to a new name.
  editor.addEventListener("focusin", ({ target }) => {
    if (!parameter("run") && target.closest("[data-shown-run]")) setParameters({ run: shownRun() });
  });
  let inSight = shownRun();
  document.addEventListener("regions:refreshed", () => {
    if (inSight !== shownRun()) editor.querySelector(".picker [aria-current]")?.scrollIntoView({ block: "nearest" });
    inSight = shownRun();
    const asked = editor.querySelector("[data-shown-run]")?.dataset.askedRun;
    if (asked === parameter("run") && asked !== shownRun()) setParameters({ run: shownRun() });
  }, { signal });
  editor.addEventListener("editing:tried", ({ target, detail }) => !target.closest("dialog") && showSlots(editor, detail));
  editor.addEventListener("keydown", moveInColumn);
  for (const type of ["input", "editing:landed"]) editor.addEventListener(type, offerLastTrain);
  editor.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-link]");
    if (button) openLinkForm(new URLSearchParams(button.dataset.link));
  });
  editor.addEventListener("change", ({ target }) => target.matches("[data-link-fields] select") && narrowLinkForm(target));
}

function showSlots(editor, { ok, slots }) {
  for (const cell of ok ? editor.querySelectorAll("[data-event]") : []) {
    const [field, possible] = [cell.querySelector("input"), slots?.[cell.dataset.event] ?? ""];
    const isNarrower = field.value && possible && field.value !== possible && field !== document.activeElement;
    field.placeholder = slots ? possible : "no time fits";
    cell.querySelector("small").textContent = isNarrower ? `only ${possible}` : "";
  }
}

// As in a spreadsheet.
function moveInColumn(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !event.target.matches(".stops input")) return;
  const column = [...event.target.closest("tbody").querySelectorAll(`[name="${event.target.name}"]`)];
  const next = column[column.indexOf(event.target) + step];
  event.preventDefault();
  next?.focus();
  next?.select();
}

function offerLastTrain() {
  const form = document.querySelector("#new-dialog form");
  if (form) form.elements.last.disabled = !form.elements.every.value.trim();
}

let requests = 0;

async function drawLinkFields(query) {
  const request = (requests += 1);
  query.set("run", shownRun());
  const response = await fetch(`${location.pathname}?${query}`);
  if (!response.ok) return null;
  const fields = document.querySelector("[data-link-fields]");
  const fresh = fields.cloneNode();
  fresh.append(...new DOMParser().parseFromString(await response.text(), "text/html").body.childNodes);
  return request === requests ? [fields, fresh] : null;
}

async function openLinkForm(query) {
  const [{ openForm }, drawn] = await Promise.all([import("./fields.js"), drawLinkFields(query)]);
  if (!drawn) return;
  const [fields, fresh] = drawn;
  const form = fields.closest("form");
  const isPossible = !fresh.querySelector("[data-impossible]");
  fields.replaceWith(fresh);
  form.dataset.operation = query.has("id") ? "change_link" : "set_link";
  form.toggleAttribute("data-changes-only", query.has("id"));
  form.querySelector(".primary").hidden = form.querySelector("[data-preview]").hidden = !isPossible;
  form.closest("dialog").showModal();
  if (isPossible) openForm(form);
}

// Another run or station has other trains, and another first train has another partner.
async function narrowLinkForm(select) {
  const { form } = select;
  const { markSaved, tryForm } = await import("./fields.js");
  const query = new URLSearchParams(new FormData(form));
  query.set("link", query.get("kind"));
  if (select.name !== "to_train") query.delete("to_train");
  if (!select.name.endsWith("_train")) query.delete("from_train");
  form.ariaBusy = "true";
  const drawn = await drawLinkFields(query).finally(() => (form.ariaBusy = null));
  if (!drawn) return;
  form.querySelectorAll("select").forEach(markSaved);
  morph(...drawn);
  tryForm(form, 0);
}
