// A table of buttons is one stop for Tab. Arrow keys move within it.
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export default function mount(element, signal) {
  function settle() {
    const buttons = [...element.querySelectorAll("td button")];
    const current = buttons.includes(document.activeElement) ? document.activeElement : buttons[0];
    for (const button of buttons) button.tabIndex = button === current ? 0 : -1;
  }
  element.addEventListener("keydown", (event) => {
    const [cell, step] = [event.target.closest("td"), STEPS[event.key]];
    if (!cell || !step) return;
    event.preventDefault();
    const { rows } = cell.closest("table");
    let [row, column, next] = [cell.parentElement.rowIndex, cell.cellIndex];
    do next = rows[(row += step[0])]?.cells[(column += step[1])];
    while (next && !next.querySelector("button"));
    next?.querySelector("button").focus();
    settle();
  });
  document.addEventListener("regions:refreshed", settle, { signal });
  settle();
}
