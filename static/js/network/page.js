// The Network screen. What is searched, shown and chosen is in the address, and the server draws the tables from it.
import { parameter, setParameters } from "../lib/address.js";
import { throttled } from "../lib/pacing.js";
import { offerPicture } from "../lib/picture.js";
import { refreshPage } from "../lib/regions.js";
import { Schematic } from "./schematic.js";

const SEARCH_REST_MS = 250;

export default async function mount(page, signal) {
  const picture = page.querySelector("svg.schematic");
  const schematic = new Schematic(picture, page.querySelectorAll("[data-key]"), signal);
  const kind = () => parameter("table") ?? "nodes";
  const search = () => document.getElementById("network-search");
  let drawn;

  function redraw() {
    drawn = document.getElementById("network-drawing");
    schematic.show(JSON.parse(drawn.textContent));
    schematic.choose(kind(), parameter("chosen"));
  }

  async function go(parameters) {
    if (parameters.q === null) search().value = search().defaultValue = "";
    setParameters(parameters);
    schematic.choose(kind(), parameter("chosen"));
    await refreshPage();
    page.querySelector("tr.chosen")?.scrollIntoView({ block: "nearest" });
  }

  async function openDetails(id) {
    const row = page.querySelector("tr.chosen button");
    await go({ chosen: id || null, page: id ? parameter("page") : page.querySelector("[data-page-shown]").dataset.pageShown });
    const node = kind() === "nodes" && schematic.nodes.get(id);
    if (node && !schematic.viewport.inSight(node)) schematic.viewport.show({ ...node, unit: schematic.viewport.unit });
    (id ? page.querySelector("[data-details]") : row)?.focus();
  }

  picture.addEventListener("click", (event) => {
    if (event.defaultPrevented) return;
    const [node, section] = [schematic.nodeAt(event), schematic.sectionAt(event)];
    if (node || section) go({ table: node ? "nodes" : "sections", chosen: (node ?? section).id, q: null, page: null });
  });
  page.addEventListener("click", ({ target }) => {
    const { table, chooses, page: number } = target.closest("button")?.dataset ?? {};
    if (table) go({ table, chosen: null, page: null, q: null });
    else if (number) go({ page: number });
    else if (chooses !== undefined) openDetails(chooses);
  });
  const find = throttled(() => go({ q: search().value, page: null }), SEARCH_REST_MS);
  page.addEventListener("input", ({ target }) => target === search() && find());
  // Pasted rows may belong in another table. Sections bring stations along, so they count first.
  page.addEventListener("editing:landed", ({ target, detail: { changed } }) => {
    const table = ["closures", "sections", "nodes"].find((name) => changed?.some((edit) => edit.kind === name));
    if (target.closest("#paste-dialog") && table && table !== kind()) go({ table, chosen: null, page: null, q: null });
  });
  // The details follow an element to its new id.
  document.addEventListener("editing:applied", ({ detail: { ok, changed } }) => {
    const ids = ok ? changed.filter((edit) => edit.kind === kind()).map(({ id }) => id) : [];
    if (ids.length === 2 && ids.includes(parameter("chosen")) && !page.querySelector("[data-details]")) {
      openDetails(ids.find((id) => id !== parameter("chosen")));
    }
  }, { signal });
  document.addEventListener("regions:refreshed", () => drawn.isConnected || redraw(), { signal });

  redraw();
  offerPicture(picture.parentElement);
  if (document.getElementById("editing")) (await import("./gestures.js")).default(page, schematic, redraw, signal);
  page.dataset.ready = "";
}
