// Brings an element in line with a freshly drawn one, in place, so that focus, scroll and half-typed text stay.
// Children are matched by id, else in order. What a script put in carries data-transient, and is left alone.
const OURS = new Set(["open", "aria-invalid", "aria-errormessage", "aria-busy", "data-colleagues"]);
const isField = (node) => node.matches?.("input, select, textarea");
const isTransient = (node) => node.hasAttribute?.("data-transient");

const drawnChoice = (select) => [...select.options].find((option) => option.defaultSelected) ?? select.options[0];

/** Whether the user has changed a field since it was drawn or saved. */
export function isDirty(field) {
  if (field.options) return field.selectedOptions[0] !== drawnChoice(field);
  if (["checkbox", "radio"].includes(field.type)) return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

export function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
  } else if (old.dataset.live) {
    if (old.dataset.live !== fresh.dataset.live) old.replaceWith(fresh);
  } else if (!old.isEqualNode(fresh) && !old.matches("dialog[open]") && !(isField(old) && isDirty(old))) {
    copyAttributes(old, fresh);
    morphChildren(old, fresh);
    if (isField(old)) showDrawnValue(old);
  }
}

export function showDrawnValue(field) {
  if (!isDirty(field)) return;
  if (field.options) return void (drawnChoice(field).selected = true);
  if (["checkbox", "radio"].includes(field.type)) return void (field.checked = field.defaultChecked);
  const wasSelected = field === document.activeElement && field.selectionEnd - field.selectionStart === field.value.length;
  field.value = field.defaultValue;
  if (wasSelected) field.select();
}

function copyAttributes(old, fresh) {
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name) && !OURS.has(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
}

function morphChildren(old, fresh) {
  const present = [...old.childNodes].filter((node) => !isTransient(node));
  const named = new Map(present.filter((node) => node.getAttribute?.("id")).map((node) => [node.getAttribute("id"), node]));
  const unnamed = Map.groupBy(present.filter((node) => !node.getAttribute?.("id")), (node) => node.nodeName);
  const pairs = [...fresh.childNodes].map((node) => {
    const id = node.getAttribute?.("id");
    const match = id ? named.get(id) : unnamed.get(node.nodeName)?.shift();
    return [match?.nodeName === node.nodeName ? match : null, node];
  });
  const kept = new Set(pairs.map(([match]) => match));
  for (const node of present) if (!kept.has(node)) node.remove();
  let next = old.firstChild;
  for (const [match, node] of pairs) {
    while (next && isTransient(next)) next = next.nextSibling;
    // Moving the focused element would blur it, so what stands before it steps aside.
    if (match && (match === next || match.contains(document.activeElement))) next = match.nextSibling;
    else old.insertBefore(match ?? node, next);
  }
  for (const [match, node] of pairs) if (match) morph(match, node);
}
