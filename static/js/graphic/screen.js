// The network graphic: pan and zoom, and choose a line or a station. The server draws the choice, and the panel for it.
import { parameter, setParameters } from "../lib/address.js";
import { closest, dataOf, find } from "../lib/find.js";
import { offerPicture } from "../lib/picture.js";
import { required } from "../lib/required.js";
import { Viewport } from "../lib/viewport.js";
import { refreshPage } from "../live/refresh.js";
import { boxesIn, middleOf } from "./boxes.js";
import { openingView, READABLE } from "./opening-view.js";
import { showDetail } from "./zoom-detail.js";

const LAST_VIEW = `graphic:${location.pathname}`;

/**
 * @param {HTMLElement} section
 * @param {AbortSignal} signal
 */
export default async function mount(section, signal) {
  const picture = find("svg.graphic", section);
  const whole = () => dataOf(find("#graphic-drawing"), "whole");
  function extent() {
    const [x, y, width, height] = whole().split(" ").map(Number);
    return { x, y, width, height };
  }
  /** @type {Viewport} */
  const viewport = new Viewport(picture, {
    extent,
    leastUnit: 0.9,
    buttons: section.querySelectorAll("[data-key]"),
    onDraw: () => showDetail(viewport),
    signal,
  });

  // A solve or another day loads the page again. The view stays as long as the drawing has the same size.
  const last = JSON.parse(sessionStorage.getItem(LAST_VIEW) ?? "null");
  const open = () => viewport.show(openingView(boxesIn(picture), extent(), picture.getBoundingClientRect()));
  if (last?.whole === whole()) viewport.show(last.view);
  else open();
  const keepView = () => sessionStorage.setItem(LAST_VIEW, JSON.stringify({ whole: whole(), view: viewport.view }));
  addEventListener("pagehide", keepView, { signal });
  document.addEventListener(
    "regions:refreshed",
    () =>
      viewport.view && !boxesIn(picture).some((box) => viewport.inSight(middleOf(box))) ? open() : viewport.draw(),
    { signal },
  );
  const canvas = required(picture.parentElement);
  offerPicture(canvas);
  canvas.addEventListener(
    "click",
    ({ target }) => {
      if (!closest(target, ".picture-buttons")) return;
      showDetail(viewport, true);
      setTimeout(() => showDetail(viewport));
    },
    { capture: true },
  );

  /** @param {string | null} node */
  function goTo(node) {
    const drawn = [...picture.querySelectorAll(":is(.plate, circle.halt, circle.some)")];
    const found = drawn.find(({ dataset }) => (dataset.node ?? dataset.at) === node);
    if (found instanceof SVGGraphicsElement) viewport.show({ ...middleOf(found.getBBox()), unit: READABLE });
  }

  picture.addEventListener("click", ({ target, defaultPrevented }) => {
    if (defaultPrevented) return;
    const [node, run] = [closest(target, "[data-node]")?.dataset.node, closest(target, "[data-run]")?.dataset.run];
    if (node && picture.matches(".overview")) goTo(node);
    choose(node ? { station: node } : { run, line: null, station: closest(target, "[data-at]")?.dataset.at });
  });
  section.addEventListener("click", async ({ target }) => {
    const station = closest(target, "[data-chooses-station]")?.dataset.choosesStation;
    if (station) choose({ station });
    const button = closest(target, "[data-chooses]");
    if (!button) return;
    await choose({ run: button.dataset.chooses || null, line: null, station: null });
    section.querySelector("#side-line-name, [data-chooses]")?.focus();
  });
  picture.addEventListener(
    "keydown",
    ({ key }) => key === "Escape" && choose({ run: null, line: null, station: null }),
  );

  const search = find("input[data-finds]", section);
  function sought() {
    const [text, stations] = [search.value.toLowerCase(), [...find("datalist#station-names").options]];
    const found =
      stations.find(({ value }) => value.toLowerCase() === text) ??
      stations.find(({ value }) => value.toLowerCase().startsWith(text));
    return (text && found?.dataset.node) || null;
  }
  search.addEventListener("input", () => goTo(sought()));
  search.addEventListener("change", () => choose({ station: sought() }));
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    choose({ station: sought() });
    picture.focus();
  });

  if (section.matches(".editable")) {
    const gestures = await Promise.all([import("./dragging.js"), import("./timing.js")]);
    for (const { default: begin } of gestures) begin(section, viewport, choose);
  }
  section.dataset.ready = "";
}

/** @typedef {typeof choose} Choose */

/** @param {Record<string, string | null | undefined>} choice */
async function choose(choice) {
  if (Object.entries(choice).every(([name, value]) => parameter(name) === (value ?? null))) return;
  setParameters(choice);
  await refreshPage().catch(() => {});
}
