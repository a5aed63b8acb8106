// Planning by hand in a diagram of the working copy: shift a run or one train, pin it, or drag a closure.
import { apply } from "../editing/client.js";
import { clearFaults, showFault } from "../editing/faults.js";
import { parameter, setParameters } from "../lib/address.js";
import { formatClock, parseShift } from "../lib/clock.js";
import { svg } from "../lib/dom.js";
import { dragging } from "../lib/dragging.js";
import { closest, dataOf, fieldNamed, find } from "../lib/find.js";
import { throttled } from "../lib/pacing.js";
import { required } from "../lib/required.js";
import { fetchSignedIn } from "../lib/session.js";
import { tools } from "../lib/tools.js";
import { dragClosure } from "./closures.js";
import { band, belongs, clashMarks, ghost, pins, shifted } from "./layers.js";
import { showChoice, showClashes, showPlatforms } from "./sidebar.js";
import { inSight } from "./trains.js";

/** @import { Choice, Clash, Clashes, DraftMeta, DraftRun, Move, Train } from "./types.js" */

const TRIAL_REST_MS = 40;
const REACH = 6;
/** @type {Record<string, number>} */
const NUDGES = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };
/** @type {Clashes} */
const NO_CLASHES = { marks: [], count: 0, onOtherDays: 0 };

/**
 * @param {HTMLElement} panel
 * @param {AbortSignal} signal
 */
export default function begin(panel, signal) {
  const [side, canvas] = [find("[data-diagram-tools]", panel), find("[data-canvas]", panel)];
  const form = find("form[data-shift]", panel);
  const shiftField = find("input[name=by]", form);
  const allSlots = find("[name=slots]", panel);
  const tool = tools(panel, "run");
  const [under, over] = [svg("g"), svg("g")];
  /** @type {Choice} */
  const choice = { run: parameter("run"), repetition: null };
  /** @type {import("./view.js").DiagramView} Unset until the first figure is drawn, as is `meta`. */
  let diagram;
  /** @type {DraftMeta} */
  let meta;
  /** @type {Map<string, DraftRun>} */
  let runs = new Map();
  /** @type {Move | null} */
  let move = null;
  /** @param {Choice} choice */
  const runOf = ({ run }) => required(runs.get(required(run)), "The chosen run");

  function paint() {
    const { axes, trains, visible } = diagram;
    const banded = visible.filter((train) => allSlots.ariaPressed === "true" || train.run === choice.run);
    under.replaceChildren(...banded.flatMap((train) => band(train, runOf(train), axes)));
    const moving = move;
    const asMoved = moving
      ? trains.map((train) => (belongs(train, moving) ? shifted(train, moving.by) : train))
      : trains;
    const ghosts = moving
      ? inSight(
          asMoved.filter((train) => belongs(train, moving)),
          axes,
        )
      : [];
    over.replaceChildren(
      ...visible.filter((train) => runOf(train).pinned).flatMap(pins),
      ...ghosts.map(ghost),
      ...clashMarks((move?.clashes ?? meta.clashes).marks, asMoved, axes),
    );
  }

  const listClashes = () => showClashes(side, move?.clashes ?? meta.clashes, diagram.view, goTo);

  /** @param {Clash} clash */
  function goTo({ minute, place, via, trains: [[run]] }) {
    diagram.setView([minute - 30, minute + 30]);
    if (place) return;
    setParameters({
      run,
      corridor: via.length ? null : run,
      via,
      from: formatClock(Math.max(Math.floor(minute) - 30, 0)),
      to: formatClock(Math.floor(minute) + 30),
    });
    location.reload();
  }

  /** @type {(run: string | null, repetition: number | null) => void} */
  function choose(run, repetition) {
    Object.assign(choice, { run, repetition });
    if (run !== parameter("run")) setParameters({ run, corridor: find("select[name=corridor]", panel).value || null });
    diagram.select(run);
    showChoice(form, runs, choice);
    showPlatforms(side, diagram.trains, diagram.figure.layout.meta.stations, choice);
    paint();
  }

  const tryMove = throttled(async () => {
    if (!move) return;
    const [tried, { by }] = [move, move];
    const url = new URL(side.dataset.trial + new URL(dataOf(panel, "source")).search, location.href);
    const [start, end] = diagram.view.map((minute) => Math.round(minute * 60));
    const values = { run: tried.run, repetition: tried.repetition ?? "", by: Math.round(by * 60), start, end };
    for (const [name, value] of Object.entries(values)) url.searchParams.set(name, String(value));
    const response = await fetchSignedIn(url);
    const clashes = response.ok ? await response.json() : NO_CLASHES;
    if (move !== tried || move.by !== by) return;
    move.clashes = clashes;
    paint();
    listClashes();
  }, TRIAL_REST_MS);

  /** @param {number} by */
  function propose(by) {
    if (move?.by === by) return;
    move = Object.assign(move ?? { ...choice, revision: meta.revision, times: runOf(choice).times }, {
      by,
      clashes: NO_CLASHES,
    });
    paint();
    tryMove();
  }

  function withdraw() {
    move = null;
    shiftField.value = "";
    clearFaults(shiftField);
    paint();
    listClashes();
  }

  /**
   * The moved trains stay drawn until the figure that has them arrives.
   * @param {string} operation
   * @param {import("../editing/types.js").Arguments} [values]
   * @param {import("../editing/types.js").ApplyOptions} options
   */
  async function save(operation, values, options = {}) {
    const { run, repetition, revision, times } = move ?? {
      ...choice,
      revision: meta.revision,
      times: runOf(choice).times,
    };
    if (move) move.isSaved = true;
    const target = operation === "unpin_trains" ? { run } : { run, repetition, times };
    const answer = await apply(operation, { ...target, ...values }, { revision, ...options });
    if (answer.ok) shiftField.value = "";
    if (!move || (answer.ok && answer.changed.length)) return;
    move.isSaved = false;
    if (answer.ok || !options.onFaults) withdraw();
  }

  /** @type {(down: PointerEvent, train: Train) => void} */
  function dragTrain(down, train) {
    const from = diagram.axes.minuteAt(diagram.spot(down));
    choose(train.run, tool() === "train" || down.altKey ? train.repetition : null);
    dragging(down, {
      onMove(event) {
        const step = diagram.axes.pixelsPerMinute > 20 ? 0.5 : 1;
        propose(Math.round((diagram.axes.minuteAt(diagram.spot(event)) - from) / step) * step);
        shiftField.value = String(move?.by);
      },
      onEnd: (event) => (event && move?.by ? save("move_trains", { by: move.by }) : withdraw()),
    });
  }

  /** @param {PointerEvent} event */
  function trainUnder(event) {
    const hit = diagram?.hit(event);
    return hit && hit.distance < REACH ? hit.train : null;
  }

  canvas.addEventListener("pointermove", (event) => canvas.classList.toggle("on-train", Boolean(trainUnder(event))));
  canvas.addEventListener(
    "pointerdown",
    (down) => {
      const train = trainUnder(down);
      // A finger drags only the run that is already selected. Otherwise it could not pan a full diagram.
      const takes =
        tool() === "closure" || (train && !move?.isSaved && (down.pointerType !== "touch" || train.run === choice.run));
      if (!diagram || !takes || down.button !== 0 || closest(down.target, "button")) return;
      down.preventDefault(); // Plotly then sees no mouse, and does not pan.
      canvas.addEventListener("touchstart", (touch) => touch.stopPropagation(), { capture: true, once: true });
      canvas.focus({ preventScroll: true });
      if (move) withdraw();
      if (tool() === "closure") dragClosure(down, diagram);
      else if (train) dragTrain(down, train);
    },
    true,
  );
  canvas.addEventListener(
    "keydown",
    (event) => {
      if (event.target !== canvas || !choice.run || !runs.has(choice.run) || move?.isSaved) return;
      if (event.shiftKey && NUDGES[event.key]) {
        const by = (move?.by ?? 0) + NUDGES[event.key];
        shiftField.value = String(by);
        propose(by);
      } else if (event.key === "Enter" && move?.by) save("move_trains", { by: move.by });
      else if (event.key === "Escape" && move) withdraw();
      else return;
      event.preventDefault();
      event.stopImmediatePropagation();
    },
    true,
  );

  form.addEventListener("change", ({ target }) => {
    if (!diagram || !(target instanceof HTMLSelectElement)) return;
    withdraw();
    choose(fieldNamed(form, "run").value || null, (target.name === "repetition" && Number(target.value)) || null);
    const train = choice.repetition && diagram.trains.find((one) => belongs(one, choice) && !one.dayBefore);
    const length = diagram.view[1] - diagram.view[0];
    if (train && !inSight([train], diagram.axes).length)
      diagram.setView([-0.25, 0.75].map((share) => Math.round(train.points[0].minute + share * length)));
  });
  shiftField.addEventListener("input", () => {
    clearFaults(shiftField);
    propose(parseShift(shiftField.value) ?? 0);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save("move_trains", { by: shiftField.value }, { onFaults: ([{ cause }]) => showFault(shiftField, cause) });
  });
  find("[name=pin]", form).addEventListener("click", () => {
    if (move) withdraw();
    save(runOf(choice).pinned ? "unpin_trains" : "pin_trains");
  });
  allSlots.addEventListener("click", () => {
    allSlots.ariaPressed = String(allSlots.ariaPressed !== "true");
    if (diagram) paint();
  });
  panel.addEventListener("diagram:pick", ({ detail: train }) => {
    if (diagram)
      choose(train?.run ?? null, (train && train.run === choice.run && choice.repetition && train.repetition) || null);
  });
  panel.addEventListener(
    "diagram:drawn",
    ({ detail }) => {
      diagram = detail;
      diagram.layer.prepend(under);
      diagram.layer.append(over);
      if (meta !== diagram.figure.layout.meta) {
        meta = /** @type {DraftMeta} */ (diagram.figure.layout.meta);
        runs = new Map(meta.runs.map((run) => [run.id, run]));
        if (move && (move.isSaved ? meta.revision > move.revision : !runs.has(required(move.run)))) move = null;
        choose(parameter("run"), parameter("run") === choice.run ? choice.repetition : null);
        listClashes();
        panel.dataset.revision = String(meta.revision);
      }
      paint();
    },
    { signal },
  );
}
