// A search field that hides what does not match: data-filters names the element that holds the [data-searchable].
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export default function mount(input, signal) {
  function filter() {
    const list = document.getElementById(input.dataset.filters);
    const words = fold(input.value).split(/\s+/);
    const items = [...list.querySelectorAll("[data-searchable]")];
    for (const item of items) {
      const text = fold(`${item.dataset.searchable} ${item.textContent}`);
      item.hidden = !words.every((word) => text.includes(word));
    }
    for (const group of list.querySelectorAll("[data-group]")) {
      group.hidden = !group.querySelector("[data-searchable]:not([hidden])");
    }
    list.querySelector("[data-no-match]").hidden = !items.length || items.some((item) => !item.hidden);
  }
  // Choosing from the list loads a page; the search should still be there.
  const key = `${location.pathname} ${input.ariaLabel}`;
  input.value ||= sessionStorage.getItem(key) ?? "";
  input.addEventListener("input", () => {
    sessionStorage.setItem(key, input.value);
    filter();
  });
  for (const type of ["regions:refreshed", "list:changed"]) {
    document.addEventListener(type, () => input.value && filter(), { signal });
  }
  filter();
}
