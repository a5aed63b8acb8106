// <div data-module="name"> calls the default export of js/name.js with the element, and with a signal that
// aborts when the element has left the page.

/** @type {Map<HTMLElement, AbortController>} */
const mounted = new Map();

/** @param {HTMLElement} root */
export function mountAll(root) {
  for (const [element, controller] of mounted) {
    if (element.isConnected) continue;
    controller.abort();
    mounted.delete(element);
  }
  for (const element of [root, ...root.querySelectorAll("[data-module]")]) {
    if (!element.dataset.module || mounted.has(element)) continue;
    const controller = new AbortController();
    mounted.set(element, controller);
    import(`../${element.dataset.module}.js`).then(({ default: mount }) => {
      if (!controller.signal.aborted) mount(element, controller.signal);
    });
  }
}
