// The panel under the platform chart: what a move would mean, and the buttons that pin it.
import { html } from "../lib/dom.js";
import { gettext, ngettext } from "../lib/language.js";

/** @import { Outcome, Stay, Trial } from "./types.js" */

/** @param {Outcome} outcome */
const verdict = ({ count }) => (count ? ngettext("{count} clash", "{count} clashes", count) : gettext("no clash"));

/** @type {(action: string, label: string, primary?: boolean) => HTMLButtonElement} */
const button = (action, label, primary = false) =>
  html("button", { type: "button", class: primary ? "button primary" : "button", "data-action": action }, label);

export const newPanel = () =>
  html("section", {
    class: "pin-panel stack tight",
    "aria-label": gettext("Move to a platform"),
    "data-transient": "",
  });

/**
 * Without a `trial`, the answer is still on its way.
 * @type {(panel: HTMLElement, title: string, stay: Stay, platform: string, trial?: Trial) => void}
 */
export function fillPanel(panel, title, stay, platform, trial) {
  const buttons = [];
  const unfit = trial?.train.unfit ?? [];
  if (trial && !unfit.length) {
    const several = trial.run.trains > 1;
    if (several && !trial.run.unfit.length)
      buttons.push(
        button(
          "run",
          gettext("Pin all {trains} trains: {clashes}", { trains: trial.run.trains, clashes: verdict(trial.run) }),
          true,
        ),
      );
    buttons.push(
      button("train", gettext("Pin this train: {clashes}", { clashes: verdict(trial.train) }), !buttons.length),
    );
  }
  if (stay.pinned) buttons.push(button("unpin", gettext("Unpin")));
  const clashes = trial ? (trial.train.count ? trial.train : trial.run).clashes : [];
  const reasons = (unfit.length ? unfit : clashes).map((text) => html("li", {}, text));
  const heading =
    platform === stay.platform ? title : gettext("{train} → platform {platform}", { train: title, platform });
  panel.ariaBusy = trial ? null : "true";
  panel.replaceChildren(
    html(
      "div",
      { class: "stack tight", role: "status" },
      html("strong", {}, heading),
      ...(reasons.length ? [html("ul", { class: "station-clashes", tabindex: 0 }, ...reasons)] : []),
    ),
    html("div", { class: "row" }, ...buttons, button("cancel", gettext("Cancel"))),
  );
}
