// Makes a file of a plot: every <svg> in it, laid over each other as on screen, under a title and above its legend.
import { html, setAttributes, svg } from "./dom.js";
import { required } from "./required.js";
import { textWidth } from "./text.js";
import { token } from "./theme-colors.js";

const MARGIN = 16;
const HEADING = 44;
const LARGEST_PNG = 6000;
const STYLES = [
  ...[
    "fill",
    "fill-opacity",
    "stroke",
    "stroke-width",
    "stroke-opacity",
    "stroke-dasharray",
    "stroke-linecap",
    "stroke-linejoin",
  ],
  ...[
    "opacity",
    "paint-order",
    "display",
    "r",
    "font-size",
    "font-weight",
    "font-style",
    "text-anchor",
    "dominant-baseline",
  ],
];

/** @type {(element: HTMLElement, title: string, format: string) => Promise<Blob>} */
export async function pictureFile(element, title, format) {
  const picture = compose(element, title);
  // XML cannot hold control characters, which a name may.
  const source = new XMLSerializer().serializeToString(picture).replace(/(?![\t\n\r])\p{Cc}/gu, "");
  const drawing = new Blob([source], { type: "image/svg+xml" });
  return format === "png" ? rasterized(drawing) : drawing;
}

/**
 * @param {HTMLElement} element
 * @param {string} title
 */
function compose(element, title) {
  /** @param {SVGSVGElement} one */
  const outermost = (one) => !one.parentElement?.closest("svg") && !one.matches(".icon") && one.clientWidth;
  const layers = [...element.querySelectorAll("svg")].filter(outermost).map((one) => ({ one, box: boxOf(one) }));
  const left = Math.min(...layers.map(({ box }) => box.x));
  const top = Math.min(...layers.map(({ box }) => box.y));
  const subtitle = document.getElementById("letterhead")?.textContent.replace(/\s+/g, " ").trim() ?? "";
  const widths = [
    ...layers.map(({ box }) => box.x + box.width - left),
    textWidth(title, "600 15px"),
    textWidth(subtitle, "11px"),
  ];
  const width = Math.ceil(Math.max(...widths));
  const bottom = HEADING + Math.max(...layers.map(({ box }) => box.y + box.height - top));
  const copies = layers.map(({ one, box }) => {
    const copy = styledCopy(one);
    setAttributes(copy, { x: box.x - left, y: HEADING + box.y - top, width: box.width, height: box.height });
    if (one.dataset.whole) copy.setAttribute("viewBox", one.dataset.whole);
    return copy;
  });
  const { keys, end } = legendOf(element, width, bottom + 18);
  const size = { width: width + 2 * MARGIN, height: Math.ceil(end) + 2 * MARGIN };
  const { fontFamily } = getComputedStyle(document.body);
  const heading = [
    svg("text", { y: 14, "font-size": 15, "font-weight": 600 }, title),
    svg("text", { y: 32, "font-size": 11, fill: token("--text-muted") }, subtitle),
  ];
  return svg(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": fontFamily, fill: token("--text") },
    svg("rect", { ...size, fill: token("--surface") }),
    svg("g", { transform: `translate(${MARGIN} ${MARGIN})` }, ...heading, ...copies, ...keys),
  );
}

/**
 * A picture that is larger than its window names its full extent in data-whole.
 * @param {SVGSVGElement} one
 */
function boxOf(one) {
  const [, , width, height] = one.dataset.whole?.split(" ").map(Number) ?? [];
  return width ? { x: 0, y: 0, width, height } : one.getBoundingClientRect();
}

/**
 * A file has no stylesheet, and other programs know neither our tokens nor newer ways to write a colour.
 * @param {SVGSVGElement} original
 */
function styledCopy(original) {
  const copy = /** @type {SVGSVGElement} */ (original.cloneNode(true));
  const [originals, copies] = [original, copy].map((root) => [root, ...root.querySelectorAll("*")]);
  /** @type {(match: string, channels: string) => string} */
  const rgb = (_, channels) => `rgb(${channels.split(" ").map((share) => Math.round(Number(share) * 255))})`;
  originals.forEach((part, index) => {
    const computed = getComputedStyle(part);
    for (const name of ["style", "class", "tabindex", "role"]) copies[index].removeAttribute(name);
    if (part.matches("a")) copies[index].removeAttribute("href");
    for (const name of STYLES) {
      if (name === "r" && !part.matches("circle")) continue;
      const value = computed
        .getPropertyValue(name)
        .replace(/color\(srgb ([^)/]+)\)/, rgb)
        .replace(/url\("[^#]*(#[^"]*)"\)/, "url($1)");
      copies[index].setAttribute(name, value.replace(/calc\(([^()]*)\)/, "$1"));
    }
  });
  return copy;
}

/**
 * @param {HTMLElement} element
 * @param {number} width
 * @param {number} y
 */
function legendOf(element, width, y) {
  const names =
    element.closest("section, figure, .pane")?.querySelectorAll(":is(.legend, figcaption) .line-name") ?? [];
  let x = 0;
  const keys = [...names].flatMap((name) => {
    const length = textWidth(name.textContent, "11px") + 36;
    if (x + length > width) [x, y] = [0, y + 18];
    const stroke = svg("rect", {
      x,
      y: y - 5,
      width: 14,
      height: 3,
      fill: getComputedStyle(name, "::before").backgroundColor,
    });
    const text = svg("text", { x: x + 20, y, "font-size": 11 }, name.textContent);
    x += length;
    return [stroke, text];
  });
  return { keys, end: keys.length ? y : y - 18 };
}

/** @param {Blob} drawing */
async function rasterized(drawing) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(drawing) });
  await image.decode();
  const scale = Math.min(2, LARGEST_PNG / Math.max(image.width, image.height));
  const canvas = html("canvas", { width: Math.round(image.width * scale), height: Math.round(image.height * scale) });
  required(canvas.getContext("2d")).drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  /** @type {Blob | null} */
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  return required(png, "The PNG");
}
