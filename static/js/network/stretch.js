// The dialog for a stretch's tracks: the stations and sections to tick follow the ends that are typed.
import { tryForm } from "../editing/operation-forms.js";
import { fetchElement } from "../lib/api.js";
import { find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";

const ENDS = ["first", "through", "last"];
const TYPING_MS = 250;

/**
 * @param {HTMLFieldSetElement} choices
 * @param {AbortSignal} signal
 */
export default function mount(choices, signal) {
  const form = required(choices.form);
  const dialog = required(form.closest("dialog"));
  const submit = find("button.primary", form);
  let timer = 0;

  function address() {
    const values = new FormData(form);
    return `${choices.dataset.source}?${new URLSearchParams(ENDS.map((name) => [name, String(values.get(name))]))}`;
  }

  async function load() {
    const asked = address();
    const drawn = await fetchElement(asked);
    if (asked !== address() || !dialog.open) return;
    find("[data-choices]", choices).replaceChildren(drawn ?? gettext("The stations could not be listed."));
    submit.disabled = false;
    tryForm(form, 0);
  }

  function follow() {
    // Until the new ticks are here, neither the form nor its preview speaks of this stretch.
    form.querySelectorAll("[data-choices], [data-preview]").forEach((part) => part.replaceChildren());
    submit.disabled = true;
    clearTimeout(timer);
    timer = setTimeout(load, TYPING_MS);
  }

  function showForSingleTrack() {
    choices.disabled = choices.hidden = new FormData(form).get("tracks") !== "1";
  }

  form.addEventListener(
    "input",
    (event) => {
      showForSingleTrack();
      if (!(event.target instanceof HTMLInputElement && ENDS.includes(event.target.name))) return;
      event.stopPropagation(); // The preview waits for the ticks.
      follow();
    },
    { signal },
  );
  dialog.addEventListener(
    "toggle",
    () => {
      if (dialog.open) follow();
      showForSingleTrack();
    },
    { signal },
  );
}
