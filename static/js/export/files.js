// Downloads are fetched rather than followed, since the server tells in a header what a format could not hold.
// A long one is made by a worker: the page then shows its progress, and cancels it when the user leaves.
import { request } from "../lib/api.js";
import { showDialog } from "../lib/dialogs.js";
import { html } from "../lib/dom.js";
import { find } from "../lib/find.js";
import { gettext, ngettext } from "../lib/language.js";
import { pause } from "../lib/pacing.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";

const KEPT_MS = 60_000;
const LOOK_EVERY_MS = 400;
const PAGES_UNASKED = 200;

/** @typedef {import("../lib/api.js").Fault} Fault */
/** @typedef {{ show: (progress: HTMLElement) => void, signal?: AbortSignal }} Waiting */

/**
 * On a link to a file: tells its notes, or why there is no file.
 * @param {HTMLAnchorElement} link
 */
export default function mount(link) {
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    if (link.ariaBusy === "true") return;
    link.ariaBusy = "true";
    if (await isWanted(link.href)) {
      const holder = html("div", { class: "toast" });
      const show = (/** @type {HTMLElement} */ progress) => find(".toasts").appendChild(holder).append(progress);
      const { notes, faults } = await download(link.href, { show });
      holder.remove();
      for (const text of faults?.map(({ cause }) => cause) ?? notes) toast(text);
    }
    link.ariaBusy = null;
  });
}

/**
 * About how many pages a download will have. Null unless it is a timetable's PDF.
 * @param {string} address
 * @returns {Promise<number | null>}
 */
export async function countPages(address) {
  const url = new URL(address, location.href);
  if (!/\/solves\/\d+\/timetable\/pdf\/$/.test(url.pathname)) return null;
  const { response } = await request(`${url.pathname}pages/${url.search}`);
  return response ? (await response.json()).pages : null;
}

/** @param {number} pages */
export const pagesInWords = (pages) =>
  ngettext("The PDF will have about 1 page.", "The PDF will have about {count} pages.", Number(pages.toPrecision(2)));

/** @param {string} url */
async function isWanted(url) {
  const pages = await countPages(url);
  if (pages === null || pages <= PAGES_UNASKED) return true;
  const advice = gettext("Under “More formats and choices” you can choose a line, a station or a corridor.");
  const buttons = [
    html("button", { class: "button" }, gettext("Cancel")),
    html("button", { class: "button primary", value: "yes" }, gettext("Download")),
  ];
  const content = [html("h2", {}, pagesInWords(pages)), html("p", { class: "muted" }, advice)];
  return (await showDialog({ "aria-label": pagesInWords(pages) }, content, buttons)) === "yes";
}

/**
 * `show` gets an element with the progress and a button that cancels, if a worker makes the file.
 * @param {string} url
 * @param {Waiting} waiting
 * @returns {Promise<{ name: string, notes: string[], faults?: Fault[] }>}
 */
export async function download(url, waiting) {
  const first = await request(url, "GET", undefined, { headers: { Prefer: "respond-async" } });
  const study = first.response?.status === 202 ? first.response.headers.get("Location") : null;
  const discard = () => study && request(study, "DELETE", undefined, { keepalive: true });
  window.addEventListener("pagehide", discard);
  try {
    const { response, faults } = study ? await fileOf(study, waiting) : first;
    return faults ? { name: "", notes: [], faults } : await save(response);
  } finally {
    window.removeEventListener("pagehide", discard);
    discard();
  }
}

/** @type {(study: string, waiting: Waiting) => ReturnType<typeof request>} */
async function fileOf(study, { show, signal }) {
  let isCancelled = false;
  const bar = html("progress", { "aria-label": gettext("Progress") });
  const cancel = html("button", { class: "button small", type: "button" }, gettext("Cancel"));
  cancel.addEventListener("click", () => (isCancelled = true));
  show(html("div", { class: "row making" }, html("p", {}, gettext("Making the file…")), bar, cancel));
  for (await pause(LOOK_EVERY_MS); !isCancelled && !signal?.aborted; await pause(LOOK_EVERY_MS)) {
    const { response, faults } = await request(study);
    if (faults) return { faults };
    const { state, progress, file } = await response.json();
    if (state !== "queued" && state !== "running") return request(file);
    if (progress) bar.setAttribute("value", progress);
  }
  return { faults: [{ place: "", cause: gettext("The download was cancelled.") }] };
}

/** @param {Response} response */
async function save(response) {
  const file = await response.blob().catch(() => null);
  if (!file)
    return { name: "", notes: [], faults: [{ place: "", cause: gettext("The download broke off. Try again.") }] };
  const name = fileNameOf(response);
  const link = html("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
  return { name, notes: JSON.parse(response.headers.get("Psiweb-Notes") ?? "[]") };
}

/** @param {Response} response */
function fileNameOf(response) {
  const [, plain, encoded] = required(
    response.headers.get("Content-Disposition")?.match(/filename(?:="(.*)"|\*=utf-8''(.*))/),
  );
  return plain ?? decodeURIComponent(encoded);
}
