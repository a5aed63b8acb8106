/** Buttons with data-tool, of which one is pressed. Its data-hint says in [data-hint-shown] what the mouse now does. */
export function tools(root, first) {
  const buttons = [...root.querySelectorAll("button[data-tool]")];
  function choose(name) {
    root.dataset.toolInUse = name;
    for (const button of buttons) {
      button.ariaPressed = button.dataset.tool === name;
      if (button.dataset.tool === name) root.querySelector("[data-hint-shown]").textContent = button.dataset.hint;
    }
  }
  for (const button of buttons) button.addEventListener("click", () => choose(button.dataset.tool));
  choose(first);
  return () => root.dataset.toolInUse;
}

/** Opens a dialog whose form performs an operation, with these values in its fields. */
export function openFilled(name, values) {
  const form = document.querySelector(`#${name}-dialog form`);
  form.reset();
  for (const [key, value] of Object.entries(values)) form.elements[key].value = value;
  form.closest("dialog").showModal();
  form.dispatchEvent(new Event("input", { bubbles: true }));
}

/** What to type for a station in such a dialog: its name, with its id where another has the same. */
export const stationLabel = (id) => document.querySelector(`#station-names [data-node="${CSS.escape(id)}"]`).value;
