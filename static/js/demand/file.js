// Makes a chosen file the arguments `file` and `file_name` of its form, so that it is previewed like pasted cells.
import { find } from "../lib/find.js";
import { figure, gettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";

/** @param {HTMLElement} field */
export default function mount(field) {
  const chooser = find("input[type=file]", field);
  const cells = find("textarea", field);
  /** @type {(content: string, name: string) => void} */
  function hold(content, name) {
    find("input[name=file]", field).value = content;
    find("input[name=file_name]", field).value = name;
  }
  function forget() {
    chooser.value = "";
    hold("", "");
  }
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    if (!file) return forget();
    if (file.size > Number(field.dataset.limit)) {
      const limit = figure(Number(field.dataset.limit) / 1e6);
      toast(
        gettext("{name} is larger than the limit of {limit} MB.", {
          name: file.name,
          limit,
        }),
      );
      return forget();
    }
    const reader = new FileReader();
    reader.addEventListener("load", () => {
      cells.value = "";
      hold(String(reader.result).replace(/^[^,]*,?/, ""), file.name);
      field.dispatchEvent(new Event("input", { bubbles: true }));
    });
    reader.readAsDataURL(file);
  });
  // The chooser's own event comes before the file is read.
  chooser.addEventListener("input", (event) => event.stopPropagation());
  cells.addEventListener("input", forget);
  required(chooser.form).addEventListener("reset", forget);
}
