// Every view has a URL: what the user chooses is written to the address, and to the links that carry it along.

/** @param {string} name */
export const parameter = (name) => new URLSearchParams(location.search).get(name);

/**
 * Each value is a text, a list of texts, or null to remove the parameter.
 * @param {Record<string, string | string[] | null | undefined>} values
 */
export function setParameters(values) {
  /** @param {string} address */
  const changed = (address) => {
    const url = new URL(address);
    for (const [name, value] of Object.entries(values)) {
      url.searchParams.delete(name);
      for (const one of [value ?? []].flat()) url.searchParams.append(name, one);
    }
    return url.href;
  };
  history.replaceState(history.state, "", changed(location.href));
  for (const link of document.querySelectorAll("a[data-carries]")) link.href = changed(link.href);
  document.dispatchEvent(new Event("address:changed"));
}
