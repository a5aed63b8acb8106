"""Connections, dependencies and turnarounds, between trains that are named by time or number."""

from typing import Any, NamedTuple

from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import KIND_NAMES, Editor, refuse
from solver.editing.joining import best_pair, least_gap_s, linkable_events, usual_gap
from solver.editing.keys import put
from solver.editing.perform import operation, read_arguments
from solver.editing.trains import find_train, shown_times, train_times
from solver.editing.typed import Id, Number, SignedDuration, Text, Whole
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import format_duration, short_clock, to_minutes
from solver.model.links import Link, LinkKind
from solver.model.scenario import Scenario
from solver.schema import ELEMENTS
from solver.text import edits as words
from solver.text.message import paragraph, phrase


class _LinkedTrains(NamedTuple):
    end: Document
    trains: dict[int, int]
    """The repetitions to choose from, with their times on show."""


@operation
def set_link(
    editor: Editor,
    *,
    kind: Id,
    from_run: Id,
    to_run: Id,
    id: Id | None = None,
    node: Id | None = None,
    from_node: Id | None = None,
    to_node: Id | None = None,
    from_visit: Whole = 1,
    to_visit: Whole = 1,
    from_train: Text | None = None,
    to_train: Text | None = None,
    min: SignedDuration | None = None,
    max: SignedDuration | None = None,
    weight: Number | None = None,
    new_id: Text | None = None,
) -> None:
    """Add one of the `connections`, `dependencies`, `turnarounds` or `couplings`, or with `id` replace it.

    A train's time is its planned one at the link's station. Trains and minutes that are left out are chosen to fit
    the times on show.
    """
    if kind not in LINK_LISTS:
        refuse("kind", phrase("must be one of {choices}", choices=", ".join(LINK_LISTS)))
    link_kind = LINK_LISTS[kind]
    if (start := from_node or node) is None or (goal := to_node or node) is None:
        refuse("node", phrase("choose a station"))
    source = _side(editor, link_kind, "from", from_run, start, from_visit, from_train)
    target = _side(editor, link_kind, "to", to_run, goal, to_visit, to_train)
    least_s = least_gap_s(editor.scenario, link_kind, start) if min is None else min
    pair = best_pair(list(source.trains.values()), list(target.trains.values()), least_s)
    times = []
    for side, k in zip((source, target), pair, strict=True):
        repetition, time_s = list(side.trains.items())[k]
        put(side.end, "repetition", repetition if repetition > 1 else None)
        times.append(time_s)
    if link_kind is LinkKind.DEPENDENCY and source.end == target.end:
        refuse("to_train", phrase("a departure cannot depend on itself"))
    usual = usual_gap(link_kind, least_s, times[1] - times[0])
    low_s, high_s = usual.low if min is None else min, usual.high if max is None else max
    if low_s > high_s:
        refuse("max", phrase("must be at least {least:minutes}", least=low_s))
    if new_id not in (None, id) and editor.free_id(kind, new_id) != new_id:
        refuse("new_id", phrase("another {kind} is already called “{id}”", kind=KIND_NAMES[kind], id=new_id))
    link = editor.change(kind, id) if id else editor.add(kind, {"id": editor.free_id(kind)})
    put(link, "node", None if link_kind is LinkKind.DEPENDENCY else start)
    for key, side in (("from", source), ("to", target)):
        put(side.end, "meta", link.get(key, {}).get("meta"))
        link[key] = side.end
    put(link, "min", None if min is None and link_kind is LinkKind.CONNECTION else to_minutes(low_s))
    put(link, "max", to_minutes(high_s))
    put(link, "weight", weight if "weight" in ELEMENTS[kind].keys else None)
    link["id"] = new_id or link["id"]
    keep_runs_in_place(editor)
    planned = words.AS_PLANNED(start=times[0], end=times[1], gap=times[1] - times[0])
    fits = low_s <= times[1] - times[0] <= high_s
    editor.hints.append(planned if fits else paragraph(planned, words.TRAINS_MUST_MOVE()))


@operation
def change_link(editor: Editor, *, kind: Id, id: Id, **values: Any) -> None:
    """Set some of the arguments of `set_link`, and keep the others as they are. A blank one is chosen to fit."""
    if kind not in LINK_LISTS:
        refuse("kind", phrase("must be one of {choices}", choices=", ".join(LINK_LISTS)))
    before = editor.get(kind, id)
    link = next(one for one in editor.scenario.links if (one.kind, one.id) == (LINK_LISTS[kind], id))
    arguments = read_arguments(set_link, link_arguments(editor.scenario, link) | values | {"kind": kind, "id": id})
    set_link(editor, **arguments)
    for key in ("min", "max", "weight"):
        if key not in values:
            put(editor.change(kind, arguments.get("new_id", id)), key, before.get(key))


def link_arguments(scenario: Scenario, link: Link) -> dict[str, str]:
    """Those with which `set_link` would make this link, as a planner would type them."""
    arguments = {"new_id": link.id, "max": format_duration(link.gap.high), "weight": f"{link.weight:g}"}
    if link.kind is not LinkKind.CONNECTION or link.gap.low != least_gap_s(scenario, link.kind, link.source.node):
        arguments["min"] = format_duration(link.gap.low)
    for side, end in (("from", link.source), ("to", link.target)):
        run = scenario.runs[end.run]
        arguments |= {
            f"{side}_run": run.id,
            f"{side}_node" if link.kind is LinkKind.DEPENDENCY else "node": end.node,
            f"{side}_visit": str(linkable_events(run, link.kind, side, end.node).index(end.event) + 1),
            f"{side}_train": short_clock(train_times(scenario, run, end.event)[end.repetition - 1]),
        }
    return arguments


def _why_no_visit(run: str, kind: LinkKind, *, departs: bool, is_there: bool) -> str:
    if kind is LinkKind.TURNAROUND and departs:
        never, seldom = (
            phrase("{run} does not start there", run=run),
            phrase("{run} does not start there so often", run=run),
        )
    elif kind is LinkKind.TURNAROUND:
        never, seldom = (
            phrase("{run} does not end there", run=run),
            phrase("{run} does not end there so often", run=run),
        )
    elif departs:
        never, seldom = (
            phrase("{run} does not depart there", run=run),
            phrase("{run} does not depart there so often", run=run),
        )
    else:
        never, seldom = (
            phrase("{run} does not arrive there", run=run),
            phrase("{run} does not arrive there so often", run=run),
        )
    return seldom if is_there else never


def _side(
    editor: Editor, kind: LinkKind, side: str, run_id: str, node: str, visit: int, train: str | None
) -> _LinkedTrains:
    run = editor.run(run_id, f"{side}_run")
    events = linkable_events(run, kind, side, node)
    if not 1 <= visit <= len(events):
        departs = side == "to" or kind is LinkKind.DEPENDENCY
        refuse(f"{side}_run", _why_no_visit(run.id, kind, departs=departs, is_there=bool(events)))
    event = events[visit - 1]
    end: Document = {"run": run.id}
    put(end, "node", node if kind is LinkKind.DEPENDENCY else None)
    put(end, "visit", visit if visit > 1 else None)
    first_s = shown_times(editor, run)[event]
    chosen = [find_train(editor.scenario, run, train, f"{side}_train", event)] if train else run.repetitions
    return _LinkedTrains(end, {repetition: first_s + run.shift_s(repetition) for repetition in chosen})
