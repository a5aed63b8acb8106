// Every view has a URL: what the user chooses is written to the address, and to the links that carry it along.
export const parameter = (name) => new URLSearchParams(location.search).get(name);

/** Each value is a text, a list of texts, or null to remove the parameter. */
export function setParameters(values) {
  const changed = (address) => {
    const url = new URL(address);
    for (const [name, value] of Object.entries(values)) {
      url.searchParams.delete(name);
      for (const one of [value ?? []].flat()) url.searchParams.append(name, one);
    }
    return url;
  };
  history.replaceState(history.state, "", changed(location));
  for (const link of document.querySelectorAll("a[data-carries]")) link.href = changed(link.href);
  document.dispatchEvent(new Event("address:changed"));
}
