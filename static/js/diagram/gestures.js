// Planning by hand in a diagram of the working copy: shift a run or one train, pin it, or drag a closure.
import { parameter, setParameters } from "../lib/address.js";
import { formatClock } from "../lib/clock.js";
import { svg } from "../lib/dom.js";
import { dragging } from "../lib/dragging.js";
import { fetchSignedIn } from "../lib/session.js";
import { apply } from "../editing/client.js";
import { clearFaults, showFault } from "../editing/faults.js";
import { throttled } from "../lib/pacing.js";
import { openFilled, stationLabel, tools } from "../lib/tools.js";
import { band, belongs, box, clashMarks, ghost, pins, shifted } from "./layers.js";
import { showChoice, showClashes } from "./sidebar.js";
import { inSight } from "./trains.js";

const TRIAL_REST_MS = 40;
const REACH = 6;
const NUDGES = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };
const NO_CLASHES = { marks: [], count: 0, onOtherDays: 0 };

export default function begin(panel, signal) {
  const [side, canvas, form] = ["diagram-tools", "canvas", "shift"].map((name) => panel.querySelector(`[data-${name}]`));
  const allSlots = panel.querySelector("[name=slots]");
  const tool = tools(panel, "run");
  const [under, over] = [svg("g"), svg("g")];
  const choice = { run: parameter("run"), repetition: null };
  let diagram, meta, runs;
  /** A move that is not saved yet: `run`, `repetition`, `by` in minutes, and the `clashes` that it would make. */
  let move = null;

  function paint() {
    const { axes, trains, visible } = diagram;
    const banded = visible.filter((train) => allSlots.ariaPressed === "true" || train.run === choice.run);
    under.replaceChildren(...banded.flatMap((train) => band(train, runs.get(train.run), axes)));
    const asMoved = move ? trains.map((train) => (belongs(train, move) ? shifted(train, move.by) : train)) : trains;
    const ghosts = move ? inSight(asMoved.filter((train) => belongs(train, move)), axes) : [];
    over.replaceChildren(
      ...visible.filter((train) => runs.get(train.run).pinned).flatMap(pins),
      ...ghosts.map(ghost),
      ...clashMarks((move?.clashes ?? meta.clashes).marks, asMoved, axes),
    );
  }

  const list = () => showClashes(side, move?.clashes ?? meta.clashes, diagram.view, goTo);

  function goTo({ minute, place, trains: [[run]] }) {
    diagram.setView([minute - 30, minute + 30]);
    if (place) return;
    setParameters({ run, corridor: run, via: null, from: formatClock(Math.max(Math.floor(minute) - 30, 0)), to: formatClock(Math.floor(minute) + 30) });
    location.reload();
  }

  function choose(run, repetition) {
    Object.assign(choice, { run, repetition });
    if (run !== parameter("run")) setParameters({ run, corridor: panel.querySelector("[name=corridor]").value || null });
    diagram.select(run);
    showChoice(form, runs, choice);
    paint();
  }

  const tryMove = throttled(async () => {
    if (!move) return;
    const [tried, { by }] = [move, move];
    const url = new URL(side.dataset.trial + new URL(panel.dataset.source).search, location);
    const [start, end] = diagram.view.map((minute) => Math.round(minute * 60));
    const values = { run: tried.run, repetition: tried.repetition ?? "", by: Math.round(by * 60), start, end };
    for (const [name, value] of Object.entries(values)) url.searchParams.set(name, value);
    const response = await fetchSignedIn(url);
    const clashes = response.ok ? await response.json() : NO_CLASHES;
    if (move !== tried || move.by !== by) return;
    move.clashes = clashes;
    paint();
    list();
  }, TRIAL_REST_MS);

  function propose(by) {
    if (move?.by === by) return;
    move = Object.assign(move ?? { ...choice, revision: meta.revision, times: runs.get(choice.run).times }, { by, clashes: NO_CLASHES });
    paint();
    tryMove();
  }

  function withdraw() {
    move = null;
    form.elements.by.value = "";
    clearFaults(form.elements.by);
    paint();
    list();
  }

  /** The moved trains stay drawn until the figure that has them arrives. */
  async function save(operation, values, options = {}) {
    const { run, repetition, revision = meta.revision, times = runs.get(run).times } = move ?? choice;
    if (move) move.isSaved = true;
    const target = operation === "unpin_trains" ? { run } : { run, repetition, times };
    const { ok, changed } = await apply(operation, { ...target, ...values }, { revision, ...options });
    if (ok) form.elements.by.value = "";
    if (!move || (ok && changed.length)) return;
    move.isSaved = false;
    if (ok || !options.onFaults) withdraw();
  }

  function dragTrain(down, train) {
    const from = diagram.axes.minuteAt(diagram.spot(down));
    choose(train.run, tool() === "train" || down.altKey ? train.repetition : null);
    dragging(down, {
      onMove(event) {
        const step = diagram.axes.pixelsPerMinute > 20 ? 0.5 : 1;
        propose(Math.round((diagram.axes.minuteAt(diagram.spot(event)) - from) / step) * step);
        form.elements.by.value = move.by;
      },
      onEnd: (event) => (event && move?.by ? save("move_trains", { by: move.by }) : withdraw()),
    });
  }

  function dragClosure(down) {
    const { axes } = diagram;
    function cover(event) {
      const spots = [down, event].map((one) => diagram.spot(one));
      const [low, high] = spots.map((spot) => axes.positionAt(spot)).sort((a, b) => a - b);
      const [start, end] = spots.map((spot) => Math.max(Math.round(axes.minuteAt(spot)), 0)).sort((a, b) => a - b);
      const first = Math.min(Math.max(axes.stations.findLastIndex(({ position }) => position <= low), 0), axes.stations.length - 2);
      const beyond = axes.stations.findIndex(({ position }, index) => index > first && position >= high);
      return { stations: axes.stations.slice(first, beyond < 0 ? undefined : beyond + 1), start, end };
    }
    dragging(down, {
      onMove(event) {
        const { stations, start, end } = cover(event);
        paint();
        over.append(box(axes.pixel({ ...stations[0], minute: start }), axes.pixel({ ...stations.at(-1), minute: end })));
      },
      onEnd(event) {
        paint();
        if (!event) return;
        const { stations, start, end } = cover(event);
        const closure = document.querySelector("#closure-dialog form");
        closure.dataset.with = JSON.stringify({ through: stations.slice(1, -1).map(({ node }) => node) });
        const forget = ({ target, type }) => (type === "close" || ["first", "last"].includes(target.name)) && (closure.dataset.with = "{}");
        const [first, last] = [stations[0], stations.at(-1)].map(({ node }) => stationLabel(node));
        openFilled("closure", { first, last, start: formatClock(start), end: formatClock(end) });
        closure.oninput = closure.closest("dialog").onclose = forget;
      },
    });
  }

  function trainUnder(event) {
    const hit = diagram?.hit(event);
    return hit?.distance < REACH ? hit.train : null;
  }

  canvas.addEventListener("pointermove", (event) => canvas.classList.toggle("on-train", Boolean(trainUnder(event))));
  canvas.addEventListener("pointerdown", (down) => {
    const train = trainUnder(down);
    // A finger moves only a run that it has selected before, or it could not pan.
    const takes = tool() === "closure" || (train && !move?.isSaved && (down.pointerType !== "touch" || train.run === choice.run));
    if (!diagram || !takes || down.button !== 0 || down.target.closest("button")) return;
    down.preventDefault(); // Plotly then sees no mouse, and does not pan.
    canvas.addEventListener("touchstart", (touch) => touch.stopPropagation(), { capture: true, once: true });
    canvas.focus({ preventScroll: true });
    if (move) withdraw();
    if (tool() === "closure") dragClosure(down);
    else dragTrain(down, train);
  }, true);
  canvas.addEventListener("keydown", (event) => {
    if (event.target !== canvas || !runs?.has(choice.run) || move?.isSaved) return;
    if (event.shiftKey && NUDGES[event.key]) propose((form.elements.by.value = (move?.by ?? 0) + NUDGES[event.key]));
    else if (event.key === "Enter" && move?.by) save("move_trains", { by: move.by });
    else if (event.key === "Escape" && move) withdraw();
    else return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }, true);

  form.addEventListener("change", ({ target }) => {
    if (target.name === "by") return;
    withdraw();
    choose(form.elements.run.value || null, (target.name === "repetition" && Number(target.value)) || null);
    const train = choice.repetition && diagram.trains.find((one) => belongs(one, choice) && !one.dayBefore);
    const length = diagram.view[1] - diagram.view[0];
    if (train && !inSight([train], diagram.axes).length) diagram.setView([-0.25, 0.75].map((share) => Math.round(train.points[0].minute + share * length)));
  });
  form.elements.by.addEventListener("input", ({ target }) => {
    const [, sign, minutes, seconds = 0] = /^([-−+]?)(\d{1,4}(?:[.,]\d+)?)(?::([0-5]\d))?$/.exec(target.value.trim()) ?? [];
    clearFaults(target);
    propose(minutes ? (Number(minutes.replace(",", ".")) + seconds / 60) * (/[-−]/.test(sign) ? -1 : 1) : 0);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save("move_trains", { by: form.elements.by.value }, { onFaults: ([{ cause }]) => showFault(form.elements.by, cause) });
  });
  form.elements.pin.addEventListener("click", () => {
    if (move) withdraw();
    save(runs.get(choice.run).pinned ? "unpin_trains" : "pin_trains");
  });
  allSlots.addEventListener("click", () => {
    allSlots.ariaPressed = allSlots.ariaPressed !== "true";
    if (diagram) paint();
  });
  panel.addEventListener("diagram:pick", ({ detail: train }) => {
    if (diagram) choose(train?.run ?? null, (train && train.run === choice.run && choice.repetition && train.repetition) || null);
  });
  panel.addEventListener("diagram:drawn", ({ detail }) => {
    diagram = detail;
    diagram.layer.prepend(under);
    diagram.layer.append(over);
    if (meta !== diagram.figure.layout.meta) {
      meta = diagram.figure.layout.meta;
      runs = new Map(meta.runs.map((run) => [run.id, run]));
      if (move && (move.isSaved ? meta.revision > move.revision : !runs.has(move.run))) move = null;
      choose(parameter("run"), parameter("run") === choice.run ? choice.repetition : null);
      list();
      panel.dataset.revision = meta.revision;
    }
    paint();
  }, { signal });
}
