// Offers the regions of the country that is chosen.
import { request } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { dataOf, find } from "../lib/find.js";

/** @param {HTMLElement} fields */
export default function mount(fields) {
  const [country, region] = [find("select[name=country]", fields), find("select[name=region]", fields)];
  country.addEventListener("input", async () => {
    const asked = country.value;
    region.replaceChildren(region.options[0]);
    if (!asked) return;
    const { response } = await request(dataOf(fields, "url").replace(/XX\/$/, `${asked}/`));
    /** @type {{ code: string, name: string }[]} */
    const regions = (await response?.json())?.regions ?? [];
    if (country.value === asked)
      region.append(...regions.map(({ code, name }) => html("option", { value: code }, name)));
  });
}
