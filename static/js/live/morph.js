// Brings an element in line with a freshly drawn one, in place, so that focus, scroll and half-typed text stay.
// Children are matched by id, else in order. What a script put in carries data-transient, and is left alone.
import { isDirty, isField, showDrawnValue } from "../lib/form-fields.js";

/** Attributes that the browser or a script sets, and of which the server knows nothing. */
const KEPT_ATTRIBUTES = new Set(["open", "aria-invalid", "aria-errormessage", "aria-busy", "data-colleagues"]);

/** @param {Node} node */
const isTransient = (node) => node instanceof Element && node.hasAttribute("data-transient");

/**
 * Not `node.id`: in a form, a field named "id" would hide it.
 * @param {Node} node
 */
const idOf = (node) => (node instanceof Element ? node.getAttribute("id") : null);

/** @type {(old: Node, fresh: Node) => void} */
export function morph(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  } else if (old.getAttribute("data-live")) {
    if (old.getAttribute("data-live") !== fresh.getAttribute("data-live")) old.replaceWith(fresh);
  } else if (!old.isEqualNode(fresh) && !old.matches("dialog[open]") && !(isField(old) && isDirty(old))) {
    copyAttributes(old, fresh);
    morphChildren(old, fresh);
    if (isField(old)) showDrawnValue(old);
  }
}

/** @type {(old: Element, fresh: Element) => void} */
function copyAttributes(old, fresh) {
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name) && !KEPT_ATTRIBUTES.has(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
}

/** @type {(old: Element, fresh: Element) => void} */
function morphChildren(old, fresh) {
  const present = [...old.childNodes].filter((node) => !isTransient(node));
  const named = new Map(present.filter(idOf).map((node) => [idOf(node), node]));
  const unnamed = Map.groupBy(
    present.filter((node) => !idOf(node)),
    (node) => node.nodeName,
  );
  const pairs = [...fresh.childNodes].map((node) => {
    const match = idOf(node) ? named.get(idOf(node)) : unnamed.get(node.nodeName)?.shift();
    return { match: match?.nodeName === node.nodeName ? match : null, node };
  });
  const kept = new Set(pairs.map(({ match }) => match));
  for (const node of present) if (!kept.has(node)) node.remove();
  let next = old.firstChild;
  for (const { match, node } of pairs) {
    while (next && isTransient(next)) next = next.nextSibling;
    // Moving the focused element would blur it, so it stays and the others are moved round it.
    if (match && (match === next || match.contains(document.activeElement))) next = match.nextSibling;
    else old.insertBefore(match ?? node, next);
  }
  for (const { match, node } of pairs) if (match) morph(match, node);
}
