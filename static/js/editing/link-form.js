// The line editor's dialog for a link between two runs. The server draws its fields for what is chosen so far.
import { documentIn } from "../lib/dom.js";
import { dataOf, find } from "../lib/find.js";
import { markSaved, queryOf } from "../lib/form-fields.js";
import { required } from "../lib/required.js";
import { fetchSignedIn } from "../lib/session.js";
import { morph } from "../live/morph.js";
import { openForm, tryForm } from "./operation-forms.js";

let requests = 0;
/** The run from whose stations the open form offers a choice. */
let shownRun = "";

/**
 * Null if the request fails, or a later one has been made.
 * @param {URLSearchParams} query
 */
async function fetchFields(query) {
  const request = (requests += 1);
  query.set("run", shownRun);
  const response = await fetchSignedIn(`${location.pathname}?${query}`);
  if (!response.ok) return null;
  const { body } = await documentIn(response);
  const old = find("[data-link-fields]");
  const fresh = /** @type {HTMLElement} */ (old.cloneNode());
  fresh.append(...body.childNodes);
  return request === requests ? { old, fresh } : null;
}

/** @param {URLSearchParams} query */
export async function openLinkForm(query) {
  shownRun = query.get("run") ?? dataOf(find("[data-links-of]"), "linksOf");
  const fields = await fetchFields(query);
  if (!fields) return;
  const form = required(fields.old.closest("form"));
  const isPossible = !fields.fresh.querySelector("[data-impossible]");
  fields.old.replaceWith(fields.fresh);
  form.dataset.operation = query.has("id") ? "change_link" : "set_link";
  form.toggleAttribute("data-changes-only", query.has("id"));
  find(".primary", form).hidden = find("[data-preview]", form).hidden = !isPossible;
  form.closest("dialog")?.showModal();
  if (isPossible) openForm(form);
}

/**
 * Another run or station has other trains, and another first train has another partner.
 * @param {HTMLSelectElement} select The list that has changed.
 */
export async function narrowLinkForm(select) {
  const form = required(select.form);
  const query = queryOf(form);
  query.set("link", required(query.get("kind")));
  if (select.name !== "to_train") query.delete("to_train");
  if (!select.name.endsWith("_train")) query.delete("from_train");
  form.ariaBusy = "true";
  const fields = await fetchFields(query).finally(() => (form.ariaBusy = null));
  if (!fields) return;
  form.querySelectorAll("select").forEach(markSaved);
  morph(fields.old, fields.fresh);
  tryForm(form, 0);
}
