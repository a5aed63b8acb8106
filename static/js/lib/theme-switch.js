// The buttons that choose the light, the dark or the system's theme.

/** @param {HTMLElement} group */
export default function mount(group) {
  const root = document.documentElement;
  const buttons = group.querySelectorAll("button");
  const mark = () => buttons.forEach((button) => (button.ariaPressed = String(button.value === root.dataset.theme)));
  for (const button of buttons) {
    button.addEventListener("click", () => {
      localStorage.setItem("theme", (root.dataset.theme = button.value));
      document.dispatchEvent(new Event("theme:changed"));
      mark();
    });
  }
  mark();
}
