// Look-ups of what a template must provide. If it does not, the error names what is missing.
import { required } from "./required.js";

/**
 * @template {string} S
 * @param {S} selector
 * @param {ParentNode} root
 */
export const find = (selector, root = document) => required(root.querySelector(selector), `The element ${selector}`);

/**
 * `Element.closest` for an event's target, which need not be an element. Null if nothing matches.
 * @template {string} S
 * @param {EventTarget | null} target
 * @param {S} selector
 */
export const closest = (target, selector) => (target instanceof Element ? target.closest(selector) : null);

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string} key
 */
export const dataOf = (element, key) => required(element.dataset[key], `dataset.${key}`);

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 */
export const fieldNamed = (form, name) =>
  /** @type {Field} */ (required(form.elements.namedItem(name), `The field ${name}`));

/**
 * What Django's `json_script` put into an element.
 * @param {Element} element
 * @returns {unknown}
 */
export const jsonIn = (element) => JSON.parse(find("script", element).textContent);
