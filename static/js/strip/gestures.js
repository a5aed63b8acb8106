// The pointer on the Day strip: click, Shift-click, drag across trains, drag an end, double-click.
import { formatClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";
import { closest, find } from "../lib/find.js";
import { clamp } from "../lib/geometry.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { clockOf, describe, lapseWarning, lastTrain, span, timeOf } from "./trains.js";
import { at } from "./view.js";

/** @import { Strip } from "./strip.js" */
/** @import { Gesture, Row } from "./types.js" */

const DRAG_PX = 4;
const EXTRA_STEP_S = 300;
const USUAL_EVERY_S = 3600;
const LAST_S = 48 * 3600 - 1;

/** @type {(strip: Strip, signal: AbortSignal) => void} */
export function watchGestures(strip, signal) {
  const { view } = strip;
  /** @param {EventTarget | null} target */
  const trainAt = (target) => Number(closest(target, "[data-train]")?.dataset.train ?? NaN);
  let dragged = false;
  /** @type {<K extends keyof HTMLElementEventMap>(type: K, listener: (event: HTMLElementEventMap[K]) => void) => void} */
  const on = (type, listener) => view.strip.addEventListener(type, listener, { signal });

  on("pointerover", ({ target, buttons }) => {
    if (!buttons)
      strip.say(Number.isNaN(trainAt(target)) ? null : describe(required(view.rowAt(target)), [trainAt(target)]));
  });
  on("pointerleave", () => strip.say());
  on("focusin", ({ target }) => {
    if (closest(target, ".tick:not(.chosen):focus-visible"))
      strip.choose(required(view.rowAt(target)), trainAt(target));
  });

  on("click", ({ target, shiftKey, detail }) => {
    const [row, train] = [view.rowAt(target), trainAt(target)];
    if (dragged || !row || Number.isNaN(train) || detail > 1) return;
    const widens = shiftKey && strip.chosen?.row.id === row.id;
    strip.choose(row, widens ? strip.chosen.anchor : train, train);
  });

  on("dblclick", ({ target, clientX, shiftKey }) => {
    if (!Number.isNaN(trainAt(target)) && !shiftKey) strip.act("day");
    const row = view.rowAt(target);
    if (!strip.editing || !row || closest(target, ".strip-track") !== target) return;
    const time = Math.max(Math.round(view.secondsAt(row, clientX) / EXTRA_STEP_S) * EXTRA_STEP_S, 0);
    strip.editing.apply("add_extra", { run: row.id, at: formatClock(time / 60) });
  });

  on("pointerdown", (down) => {
    dragged = false;
    const [row, end] = [view.rowAt(down.target), closest(down.target, "[data-end]")?.dataset.end];
    if (!row || down.button || !closest(down.target, ".strip-track")) return;
    const gesture = end ? extending(strip, row, end) : selecting(strip, row, view.secondsAt(row, down.clientX));
    const ended = new AbortController();
    const until = { signal: ended.signal };
    /** @param {boolean} isDone */
    const finish = (isDone) => {
      ended.abort();
      if (dragged) gesture.end(isDone);
    };
    addEventListener(
      "pointermove",
      ({ clientX }) => {
        dragged ||= Math.abs(clientX - down.clientX) > DRAG_PX;
        if (dragged && view.rowOf(row.id)) gesture.move(view.secondsAt(row, clientX));
      },
      until,
    );
    addEventListener("pointerup", () => finish(true), until);
    addEventListener("pointercancel", () => finish(false), until);
    addEventListener("keydown", ({ key }) => key === "Escape" && finish(false), until);
  });
}

/** @type {(strip: Strip, row: Row, start: number) => Gesture} */
function selecting(strip, row, start) {
  return {
    move(time) {
      const [low, high] = [Math.min(start, time), Math.max(start, time)];
      const slack = Math.min(row.every / 4, 300);
      const within = span(0, lastTrain(row)).filter(
        (train) => timeOf(row, train) >= low - slack && timeOf(row, train) <= high + slack,
      );
      if (within.length) strip.choose(row, within[0], within.at(-1));
    },
    end() {},
  };
}

/** @type {(strip: Strip, row: Row, end: string) => Gesture} */
function extending(strip, row, end) {
  const editing = required(strip.editing);
  const revision = editing.drawnRevision();
  const [every, own] = [row.every || USUAL_EVERY_S, end === "first" ? 0 : lastTrain(row)];
  const [least, most] =
    end === "first" ? [-Math.floor(row.first / every), lastTrain(row)] : [0, Math.floor((LAST_S - row.first) / every)];
  const grid = { ...row, every };
  const ghosts = html("span", { class: "contents" });
  let train = own;
  return {
    move(time) {
      train = clamp(Math.round((time - row.first) / every), least, most);
      const grows = end === "first" ? train < own : train > own;
      const changed = span(own, train).filter((one) => one !== (grows ? own : train));
      ghosts.replaceChildren(
        ...changed.map((one) =>
          html("span", { class: `tick ${grows ? "coming" : "going"}`, style: at(timeOf(grid, one)) }),
        ),
      );
      find(".strip-track", strip.view.elementOf(row)).append(ghosts);
      const facts = { run: row.id, time: clockOf(grid, train) };
      const told =
        end === "first"
          ? gettext("The first train of {run} is the {time}", facts)
          : gettext("The last train of {run} is the {time}", facts);
      const trains = changed.length;
      const change = grows ? gettext("{trains} more", { trains }) : gettext("{trains} fewer", { trains });
      strip.say(`${told}${trains ? `: ${change}` : ""}.${grows ? "" : lapseWarning(row, changed, false)}`);
    },
    async end(isDone) {
      // A single train needs the whole pattern, or it would only be moved.
      const untouched = lastTrain(row) ? {} : { first: clockOf(row, 0), last: clockOf(row, 0), every: every / 60 };
      const pattern = { ...untouched, [end]: clockOf(grid, train) };
      if (isDone && train !== own) await editing.apply("set_pattern", { run: row.id, ...pattern }, { revision });
      ghosts.remove();
      strip.say();
    },
  };
}
