// Downloads are fetched rather than followed, since the server tells in a header what a format could not hold.
import { request } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";

const KEPT_MS = 60_000;

/**
 * On a link to a file: tells its notes, or why there is no file.
 * @param {HTMLAnchorElement} link
 */
export default function mount(link) {
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    if (link.ariaBusy === "true") return;
    link.ariaBusy = "true";
    const { notes, faults } = await download(link.href);
    link.ariaBusy = null;
    for (const text of faults?.map(({ cause }) => cause) ?? notes) toast(text);
  });
}

/**
 * @param {string} url
 * @returns {Promise<{ name: string, notes: string[], faults?: import("../lib/api.js").Fault[] }>}
 */
export async function download(url) {
  const { response, faults } = await request(url);
  if (faults) return { name: "", notes: [], faults };
  const file = await response.blob().catch(() => null);
  if (!file) return { name: "", notes: [], faults: [{ place: "", cause: "The download broke off. Try again." }] };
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
