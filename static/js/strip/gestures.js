// The pointer on the Day strip: click, Shift-click, drag across trains, drag an end, double-click.
import { formatClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";
import { clockOf, describe, lapseWarning, lastTrain, span, timeOf } from "./trains.js";
import { at } from "./view.js";

const DRAG_PX = 4;
const EXTRA_STEP_S = 300;
const USUAL_EVERY_S = 3600;
const LAST_S = 48 * 3600 - 1;

export function watchGestures(strip, signal) {
  const { view } = strip;
  const trainAt = (target) => Number(target.closest("[data-train]")?.dataset.train ?? NaN);
  let dragged = false;
  const on = (type, listener) => view.strip.addEventListener(type, listener, { signal });

  on("pointerover", ({ target, buttons }) => {
    if (!buttons) strip.say(Number.isNaN(trainAt(target)) ? null : describe(view.rowAt(target), [trainAt(target)]));
  });
  on("pointerleave", () => strip.say());
  on("focusin", ({ target }) => {
    if (target.matches(".tick:not(.chosen):focus-visible")) strip.choose(view.rowAt(target), trainAt(target));
  });

  on("click", ({ target, shiftKey, detail }) => {
    const [row, train] = [view.rowAt(target), trainAt(target)];
    if (dragged || Number.isNaN(train) || detail > 1) return;
    const widens = shiftKey && strip.chosen?.row.id === row.id;
    strip.choose(row, widens ? strip.chosen.anchor : train, train);
  });

  on("dblclick", ({ target, clientX, shiftKey }) => {
    if (!Number.isNaN(trainAt(target)) && !shiftKey) strip.act("day");
    if (!strip.editing || !target.matches(".strip-row .strip-track")) return;
    const row = view.rowAt(target);
    const time = Math.max(Math.round(view.secondsAt(row, clientX) / EXTRA_STEP_S) * EXTRA_STEP_S, 0);
    strip.editing.apply("add_extra", { run: row.id, at: formatClock(time / 60) });
  });

  on("pointerdown", (down) => {
    dragged = false;
    const [row, end] = [view.rowAt(down.target), down.target.dataset.end];
    if (!row || down.button || !down.target.closest(".strip-track")) return;
    const gesture = end ? extending(strip, row, end) : selecting(strip, row, view.secondsAt(row, down.clientX));
    const ended = new AbortController();
    const until = { signal: ended.signal };
    const finish = (isDone) => {
      ended.abort();
      if (dragged) gesture.end(isDone);
    };
    addEventListener("pointermove", ({ clientX }) => {
      dragged ||= Math.abs(clientX - down.clientX) > DRAG_PX;
      if (dragged && view.rowOf(row.id)) gesture.move(view.secondsAt(row, clientX));
    }, until);
    addEventListener("pointerup", () => finish(true), until);
    addEventListener("pointercancel", () => finish(false), until);
    addEventListener("keydown", ({ key }) => key === "Escape" && finish(false), until);
  });
}

function selecting(strip, row, start) {
  return {
    move(time) {
      const [low, high] = [Math.min(start, time), Math.max(start, time)];
      const slack = Math.min(row.every / 4, 300);
      const within = span(0, lastTrain(row)).filter((train) => timeOf(row, train) >= low - slack && timeOf(row, train) <= high + slack);
      if (within.length) strip.choose(row, within[0], within.at(-1));
    },
    end() {},
  };
}

function extending(strip, row, end) {
  const revision = strip.editing.drawnRevision();
  const [every, own] = [row.every || USUAL_EVERY_S, end === "first" ? 0 : lastTrain(row)];
  const [least, most] = end === "first" ? [-Math.floor(row.first / every), lastTrain(row)] : [0, Math.floor((LAST_S - row.first) / every)];
  const grid = { ...row, every };
  const ghosts = html("span", { class: "contents" });
  let train = own;
  return {
    move(time) {
      train = Math.min(Math.max(Math.round((time - row.first) / every), least), most);
      const grows = end === "first" ? train < own : train > own;
      const changed = span(own, train).filter((one) => one !== (grows ? own : train));
      ghosts.replaceChildren(...changed.map((one) => html("span", { class: `tick ${grows ? "coming" : "going"}`, style: at(timeOf(grid, one)) })));
      strip.view.elementOf(row).querySelector(".strip-track").append(ghosts);
      const count = changed.length ? `: ${changed.length} ${grows ? "more" : "fewer"}` : "";
      strip.say(`The ${end} train of ${row.id} is the ${clockOf(grid, train)}${count}.${grows ? "" : lapseWarning(row, changed, "This")}`);
    },
    async end(isDone) {
      // A single train needs the whole pattern, or it would only be moved.
      const untouched = lastTrain(row) ? {} : { first: clockOf(row, 0), last: clockOf(row, 0), every: every / 60 };
      const pattern = { ...untouched, [end]: clockOf(grid, train) };
      if (isDone && train !== own) await strip.editing.apply("set_pattern", { run: row.id, ...pattern }, { revision });
      ghosts.remove();
      strip.say();
    },
  };
}
