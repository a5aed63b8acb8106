// Saves any plot as SVG or PNG: every <svg> in it, laid over each other as on screen, under a title and over its legend.
// As a module, or by `offerPicture`, it gives an element the two buttons.
import { html, svg, textWidth } from "./dom.js";
import { token } from "./plotting.js";

const MARGIN = 16;
const HEADING = 44;
const LARGEST_PNG = 6000;
const STYLES = [
  ...["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"],
  ...["opacity", "paint-order", "display", "r", "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline"],
];

export function offerPicture(element) {
  if (element.querySelector(":scope > .picture-buttons")) return;
  if (element.role === "img") element.role = "figure"; // An image may hold no buttons.
  const buttons = ["SVG", "PNG"].map((format) => {
    const label = `Download this picture as ${format}`;
    const button = html("button", { type: "button", "aria-label": label, title: label }, format);
    button.addEventListener("click", (event) => {
      event.stopPropagation();
      save(element, format.toLowerCase());
    });
    return button;
  });
  element.append(html("span", { class: "picture-buttons on-screen", "data-transient": "" }, ...buttons));
}
export default offerPicture;

async function save(element, format) {
  const title = `${document.querySelector("h1").textContent.trim()}: ${element.dataset.title ?? document.title.split(" · ")[0]}`;
  const picture = compose(element, title);
  // XML cannot hold control characters, which a name may.
  const source = new XMLSerializer().serializeToString(picture).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "");
  const drawing = new Blob([source], { type: "image/svg+xml" });
  const href = URL.createObjectURL(format === "png" ? await rasterized(drawing) : drawing);
  html("a", { href, download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 100)}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function compose(element, title) {
  const outermost = (one) => !one.parentElement.closest("svg") && !one.matches(".icon") && one.clientWidth;
  const layers = [...element.querySelectorAll("svg")].filter(outermost).map((one) => ({ one, box: boxOf(one) }));
  const [left, top] = ["x", "y"].map((key) => Math.min(...layers.map(({ box }) => box[key])));
  const subtitle = document.getElementById("letterhead")?.textContent.replace(/\s+/g, " ").trim() ?? "";
  const widths = [...layers.map(({ box }) => box.x + box.width - left), textWidth(title, "600 15px"), textWidth(subtitle, "11px")];
  const width = Math.ceil(Math.max(...widths));
  const bottom = HEADING + Math.max(...layers.map(({ box }) => box.y + box.height - top));
  const copies = layers.map(({ one, box }) => {
    const copy = styledCopy(one);
    const place = { x: box.x - left, y: HEADING + box.y - top, width: box.width, height: box.height };
    for (const [name, value] of Object.entries(place)) copy.setAttribute(name, value);
    if (one.dataset.whole) copy.setAttribute("viewBox", one.dataset.whole);
    return copy;
  });
  const [keys, end] = legendOf(element, width, bottom + 18);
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

/** A picture that is larger than its window names its full extent in data-whole. */
function boxOf(one) {
  const [, , width, height] = one.dataset.whole?.split(" ").map(Number) ?? [];
  return width ? { x: 0, y: 0, width, height } : one.getBoundingClientRect();
}

/** A file has no stylesheet, and other programs know neither our tokens nor newer ways to write a colour. */
function styledCopy(original) {
  const copy = original.cloneNode(true);
  const [originals, copies] = [original, copy].map((root) => [root, ...root.querySelectorAll("*")]);
  const rgb = (_, channels) => `rgb(${channels.split(" ").map((share) => Math.round(share * 255))})`;
  originals.forEach((part, index) => {
    const computed = getComputedStyle(part);
    for (const name of ["style", "class", "tabindex", "role"]) copies[index].removeAttribute(name);
    if (part.matches("a")) copies[index].removeAttribute("href");
    for (const name of STYLES) {
      if (name === "r" && !part.matches("circle")) continue;
      const value = computed.getPropertyValue(name).replace(/color\(srgb ([^)/]+)\)/, rgb).replace(/url\("[^#]*(#[^"]*)"\)/, "url($1)");
      copies[index].setAttribute(name, value.replace(/calc\(([^()]*)\)/, "$1"));
    }
  });
  return copy;
}

function legendOf(element, width, y) {
  const names = element.closest("section, figure, .pane")?.querySelectorAll(":is(.legend, figcaption) .line-name") ?? [];
  let x = 0;
  const keys = [...names].flatMap((name) => {
    const length = textWidth(name.textContent, "11px") + 36;
    if (x + length > width) [x, y] = [0, y + 18];
    const stroke = svg("rect", { x, y: y - 5, width: 14, height: 3, fill: getComputedStyle(name, "::before").backgroundColor });
    const text = svg("text", { x: x + 20, y, "font-size": 11 }, name.textContent);
    x += length;
    return [stroke, text];
  });
  return [keys, keys.length ? y : y - 18];
}

async function rasterized(drawing) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(drawing) });
  await image.decode();
  const scale = Math.min(2, LARGEST_PNG / Math.max(image.width, image.height));
  const canvas = html("canvas", { width: Math.round(image.width * scale), height: Math.round(image.height * scale) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
