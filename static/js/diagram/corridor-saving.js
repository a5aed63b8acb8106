// The dialog that saves the corridor on show under a name, or renames or removes a saved one.
import { apply } from "../editing/client.js";
import { clearFaults, showFault } from "../editing/faults.js";
import { setParameters } from "../lib/address.js";
import { dataOf, fieldNamed, find } from "../lib/find.js";
import { required } from "../lib/required.js";
import { remember } from "./corridor-memory.js";

/** @param {HTMLButtonElement} opener */
export default function mount(opener) {
  const select = find("select[name=corridor]", required(opener.parentElement));
  const form = find("form#save-corridor");
  const [name, remove] = [fieldNamed(form, "name"), find("[data-removes]", form)];
  const shown = () => select.selectedOptions[0];

  /** @type {(operation: string, args: import("../editing/types.js").Arguments, corridor: string | null) => unknown} */
  const send = (operation, args, corridor) =>
    apply(operation, args, {
      onFaults: (faults) => showFault(name, faults[0].cause),
      beforeRedraw({ ok }) {
        if (!ok) return;
        form.closest("dialog")?.close();
        setParameters({ corridor, via: null });
        remember(select, { corridor, via: [] });
      },
    });

  opener.addEventListener("click", () => {
    clearFaults(form, name);
    name.value = shown().text;
    remove.hidden = !shown().dataset.saved;
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [{ saved }, wished] = [shown().dataset, name.value.trim()];
    if (saved) send("change", { kind: "corridors", id: saved, new_id: wished }, `saved:${wished}`);
    else send("save_corridor", { name: wished, stations: JSON.parse(dataOf(shown(), "via")) }, `saved:${wished}`);
  });
  remove.addEventListener("click", () => send("remove", { kind: "corridors", id: dataOf(shown(), "saved") }, null));
}
