"""Requiring that an arrival and a departure at one station stay together."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from solver.analysis.line_transfers import LEEWAY_S, service_of
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import Editor, refuse
from solver.editing.line import runs_of_line
from solver.editing.perform import operation
from solver.editing.typed import Flag, Id, Whole
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.holding import holdings
from solver.model.links import End, Link, LinkKind
from solver.model.runs import Range, Run, stop_of_event
from solver.text import edits as words
from solver.text.message import phrase

_LEAST_TURN_S = 5 * 60


@operation
def require_meeting(
    editor: Editor,
    *,
    kind: Id,
    arriving: Id,
    arrival: Whole,
    leaving: Id,
    departure: Whole,
    gap_s: Whole,
    arriving_repetition: Whole = 1,
    leaving_repetition: Whole = 1,
    whole_lines: Flag = False,
) -> None:
    """A `connection` or `turnaround` between two events that are now `gap_s` apart. It may take 3 minutes longer.

    With `whole_lines`, a connection is also required of the other runs that have the same lines, the same origin and
    the same destination, wherever their trains now meet so.
    """
    if kind not in (LinkKind.CONNECTION, LinkKind.TURNAROUND):
        refuse("kind", phrase("must be connection or turnaround"))
    source = _end(editor.run(arriving, "arriving"), arrival, arriving_repetition, "arrival")
    target = _end(editor.run(leaving, "leaving"), departure, leaving_repetition, "departure")
    longest_min = -(-(gap_s + LEEWAY_S) // 60)
    least_s = (
        min(gap_s, _LEAST_TURN_S) if kind == LinkKind.TURNAROUND else editor.scenario.nodes[source.node].min_transfer_s
    )
    link = Link(id="", kind=LinkKind(kind), source=source, target=target, gap=Range(least_s, 60 * longest_min))
    others = list(_alike(editor, link)) if whole_lines and link.kind is LinkKind.CONNECTION else []
    for one in (link, *others):
        _add(editor, one)
    occurrences = holdings(editor.scenario, link, None)
    by_day = {sum(day in one.days for one in occurrences) for day in editor.scenario.calendar.days}
    told = (words.NEW_LINK_BY_DAY if len(by_day) > 1 else words.NEW_LINK)[link.kind]
    holds = {"held": max(by_day), "fewest": min(by_day), "total": len(occurrences)}
    editor.notes.append(told.filled_from(source=arriving, target=leaving, longest=60 * longest_min, **holds))
    if others:
        editor.notes.append(words.ALSO_REQUIRED(count=len(others)))


@operation
def drop_meeting(editor: Editor, *, kind: Id, id: Id) -> None:
    """Remove a `turnaround`; or a `connection`, with those there that have the same lines and ends."""
    if kind not in (LinkKind.CONNECTION, LinkKind.TURNAROUND):
        refuse("kind", phrase("must be connection or turnaround"))
    editor.get(f"{kind}s", id)
    links = editor.scenario.links_of(LinkKind(kind))
    chosen = _services(editor, next(link for link in links if link.id == id))
    for link in links:
        if link.id == id or (link.kind is LinkKind.CONNECTION and _services(editor, link) == chosen):
            editor.remove(f"{kind}s", link.id)
    keep_runs_in_place(editor)


def _add(editor: Editor, link: Link) -> None:
    is_turn, source, target = link.kind is LinkKind.TURNAROUND, link.source, link.target
    element: Document = {
        "id": editor.free_id(f"{link.kind}s", f"{source.run} → {target.run}"[:150]),
        "node": source.node,
        "from": _written(editor.run(source.run), source, with_visit=not is_turn),
        "to": _written(editor.run(target.run), target, with_visit=not is_turn),
        **({"min": to_minutes(link.gap.low)} if is_turn else {}),
        "max": to_minutes(link.gap.high),
    }
    editor.add(f"{link.kind}s", element)


def _services(editor: Editor, link: Link) -> tuple[object, ...]:
    return link.source.node, *(service_of(editor.run(end.run), end.event) for end in (link.source, link.target))


def _alike(editor: Editor, link: Link) -> Iterator[Link]:
    """One for each other pair of runs, from the first two of their trains that meet."""
    scenario = editor.scenario
    joined = {
        (one.source.run, one.target.run)
        for one in (link, *scenario.links_of(link.kind))
        if one.source.node == link.source.node
    }
    for source, target in product(_ends_like(editor, link.source), _ends_like(editor, link.target)):
        if (source.run, target.run) in joined or source.run == target.run:
            continue
        feeder, onward = scenario.runs[source.run], scenario.runs[target.run]
        gap_s = editor.times[onward.id][target.event] - editor.times[feeder.id][source.event]
        meeting = (
            (i, j)
            for i, j in product(feeder.repetitions, onward.repetitions)
            if link.gap.low <= gap_s + onward.shift_s(j) - feeder.shift_s(i) <= link.gap.high
            and feeder.days(i) & onward.days(j)
        )
        if pair := next(meeting, None):
            yield replace(link, source=replace(source, repetition=pair[0]), target=replace(target, repetition=pair[1]))


def _ends_like(editor: Editor, end: End) -> list[End]:
    service = service_of(editor.run(end.run), end.event)
    return [
        replace(end, run=run.id, event=event)
        for run in runs_of_line(editor.scenario, service[0])
        for event in range(end.event % 2, run.event_count, 2)
        if (stop := run.stops[stop_of_event(event)]).node == end.node and stop.boarding
        if service_of(run, event) == service
    ]


def _end(run: Run, event: int, repetition: int, argument: str) -> End:
    if not 0 <= event < run.event_count or event % 2 != (argument == "arrival"):
        refuse(
            argument,
            phrase("{run} has no such arrival; its stops may have changed", run=run.id)
            if argument == "arrival"
            else phrase("{run} has no such departure; its stops may have changed", run=run.id),
        )
    if not 1 <= repetition <= run.repeat:
        refuse(argument, phrase("{run} has no such train", run=run.id))
    return End(run=run.id, node=run.stops[stop_of_event(event)].node, event=event, repetition=repetition)


def _written(run: Run, end: End, *, with_visit: bool) -> Document:
    visit = sum(run.stops[stop_of_event(event)].node == end.node for event in range(end.event, -1, -2))
    numbers = {"repetition": end.repetition, "visit": visit if with_visit else 1}
    return {"run": run.id} | {key: number for key, number in numbers.items() if number > 1}
