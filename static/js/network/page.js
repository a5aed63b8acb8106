// The Network screen. What is searched, shown and chosen is in the address, and the server draws the tables from it.
import { parameter, setParameters } from "../lib/address.js";
import { closest, find } from "../lib/find.js";
import { throttled } from "../lib/pacing.js";
import { offerPicture } from "../lib/picture.js";
import { required } from "../lib/required.js";
import { refreshPage } from "../live/refresh.js";
import { Schematic } from "./schematic.js";

const SEARCH_REST_MS = 250;

/**
 * @param {HTMLElement} page
 * @param {AbortSignal} signal
 */
export default async function mount(page, signal) {
  const picture = find("svg.schematic", page);
  const schematic = new Schematic(picture, page.querySelectorAll("[data-key]"), signal);
  const kind = () => parameter("table") ?? "nodes";
  const search = () => find("input#network-search");
  /** @type {HTMLElement} */
  let drawn;

  function redraw() {
    drawn = find("#network-drawing");
    schematic.show(JSON.parse(drawn.textContent));
    schematic.choose(kind(), parameter("chosen"));
  }

  /** @param {Record<string, string | null | undefined>} parameters */
  async function go(parameters) {
    if (parameters.q === null) search().value = search().defaultValue = "";
    setParameters(parameters);
    schematic.choose(kind(), parameter("chosen"));
    await refreshPage();
    page.querySelector("tr.chosen")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} id */
  async function openDetails(id) {
    const row = page.querySelector("tr.chosen button");
    await go({ chosen: id || null, page: id ? parameter("page") : find("[data-page-shown]", page).dataset.pageShown });
    const node = kind() === "nodes" && schematic.nodes.get(id);
    if (node && !schematic.viewport.inSight(node)) schematic.viewport.show({ ...node, unit: schematic.viewport.unit });
    (id ? page.querySelector("[data-details]") : row)?.focus();
  }

  picture.addEventListener("click", (event) => {
    if (event.defaultPrevented) return;
    const node = schematic.nodeAt(event);
    const chosen = node ?? schematic.sectionAt(event);
    if (chosen) go({ table: node ? "nodes" : "sections", chosen: chosen.id, q: null, page: null });
  });
  page.addEventListener("click", ({ target }) => {
    const { table, chooses, page: number } = closest(target, "button")?.dataset ?? {};
    if (table) go({ table, chosen: null, page: null, q: null });
    else if (number) go({ page: number });
    else if (chooses !== undefined) openDetails(chooses);
  });
  const searchSoon = throttled(() => go({ q: search().value, page: null }), SEARCH_REST_MS);
  page.addEventListener("input", ({ target }) => closest(target, "#network-search") && searchSoon());
  // Pasted rows may belong in another table. Sections bring stations along, so they count first.
  page.addEventListener("editing:landed", ({ target, detail: answer }) => {
    const table = ["closures", "sections", "nodes"].find(
      (name) => answer.ok && answer.changed.some((edit) => edit.kind === name),
    );
    if (closest(target, "#paste-dialog") && table && table !== kind()) go({ table, chosen: null, page: null, q: null });
  });
  // The details follow an element to its new id.
  document.addEventListener(
    "editing:applied",
    ({ detail: answer }) => {
      const ids = answer.ok ? answer.changed.filter((edit) => edit.kind === kind()).map(({ id }) => id) : [];
      const others = ids.filter((id) => id !== parameter("chosen"));
      if (ids.length === 2 && others.length === 1 && !page.querySelector("[data-details]")) openDetails(others[0]);
    },
    { signal },
  );
  document.addEventListener("regions:refreshed", () => drawn.isConnected || redraw(), { signal });

  redraw();
  offerPicture(required(picture.parentElement));
  if (document.getElementById("editing")) (await import("./gestures.js")).default(page, schematic, redraw, signal);
  page.dataset.ready = "";
}
