"""Requiring that an arrival and a departure at one station stay together."""

from solver.editing.editor import Editor, refuse
from solver.editing.perform import operation
from solver.editing.typed import Id, Whole
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.holding import holdings
from solver.model.scenario import End, Link, LinkKind, Range, Run, stop_of_event
from solver.text import edits as words

_LEEWAY_S = 3 * 60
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
) -> None:
    """A `connection` or `turnaround` between two events that are now `gap_s` apart. It may take 3 minutes longer."""
    if kind not in (LinkKind.CONNECTION, LinkKind.TURNAROUND):
        refuse("kind", "must be connection or turnaround")
    source = _end(editor.run(arriving, "arriving"), arrival, arriving_repetition, "arrival")
    target = _end(editor.run(leaving, "leaving"), departure, leaving_repetition, "departure")
    is_turn = kind == LinkKind.TURNAROUND
    element: Document = {
        "id": editor.free_id(f"{kind}s", f"{arriving} → {leaving}"[:150]),
        "node": source.node,
        "from": _written(editor.run(arriving), source, with_visit=not is_turn),
        "to": _written(editor.run(leaving), target, with_visit=not is_turn),
        **({"min": to_minutes(min(gap_s, _LEAST_TURN_S))} if is_turn else {}),
        "max": (longest_min := -(-(gap_s + _LEEWAY_S) // 60)),
    }
    editor.add(f"{kind}s", element)
    link = Link(id="", kind=LinkKind(kind), source=source, target=target, gap=Range(0, 0))
    occurrences = holdings(editor.scenario, link, None)
    by_day = {sum(day in one.days for one in occurrences) for day in editor.scenario.calendar.days}
    told = (words.NEW_LINK_BY_DAY if len(by_day) > 1 else words.NEW_LINK)[link.kind]
    holds = {"held": max(by_day), "fewest": min(by_day), "total": len(occurrences)}
    editor.notes.append(told.filled_from(source=arriving, target=leaving, longest=60 * longest_min, **holds))


def _end(run: Run, event: int, repetition: int, argument: str) -> End:
    if not 0 <= event < run.event_count or event % 2 != (argument == "arrival"):
        refuse(argument, f"{run.id} has no such {argument}; its stops may have changed")
    if not 1 <= repetition <= run.repeat:
        refuse(argument, f"{run.id} has no such train")
    return End(run=run.id, node=run.stops[stop_of_event(event)].node, event=event, repetition=repetition)


def _written(run: Run, end: End, *, with_visit: bool) -> Document:
    visit = sum(run.stops[stop_of_event(event)].node == end.node for event in range(end.event, -1, -2))
    numbers = {"repetition": end.repetition, "visit": visit if with_visit else 1}
    return {"run": run.id} | {key: number for key, number in numbers.items() if number > 1}
