"""Moving trains by hand, and pinning them.

`times` are the first train's events in seconds, as the planner sees them. By default its provisional times.
"""

from collections.abc import Iterator, Sequence

from solver.editing.clock_face import follow_move, retie
from solver.editing.editor import NOUNS, Editor, refuse
from solver.editing.keys import put
from solver.editing.locking import BEFORE_LOCK, BEFORE_PIN, is_locked, remember_slots
from solver.editing.moving import Moves
from solver.editing.operations.locks import release
from solver.editing.perform import operation
from solver.editing.symmetry import mirror_images
from solver.editing.train_days import write_same_days
from solver.editing.typed import Id, SignedDuration, Whole, Wholes, around, written_slot
from solver.engine.provisional import provisional_timetable
from solver.formats.documents import Document
from solver.model.clock import LAST_S, short_clock
from solver.model.links import is_tie
from solver.model.runs import Range, Run, stop_of_event
from solver.text.message import phrase

_LEEWAY_S = 3 * 60


@operation
def move_trains(
    editor: Editor, *, run: Id, by: SignedDuration, repetition: Whole | None = None, times: Wholes | None = None
) -> None:
    """Shift a run with its slots, and want it there. With `repetition`, that train alone, as a run of its own.

    The run that mirrors it on a symmetric line moves as far the other way.
    """
    parsed, element, drawn, shift_s = _taken(editor, run, repetition, times)
    moved = [time_s + shift_s + by for time_s in drawn]
    if moved[0] < 0 or moved[-1] + parsed.shift_s(element.get("repeat") or 1) > LAST_S:
        refuse("by", phrase("that would take a train out of the service day, 00:00 to 47:59"))
    if element["id"] == run:
        moves, opposites = Moves(editor, "by"), [one for one in mirror_images(editor, parsed) if not one.pinned]
        moves.move((one.id for one in opposites), -by)
        moves.tell(opposites)
    follow_move(editor, element["id"], by)
    has_wish = False
    for event, stop, key in _events(parsed, element):
        if slot := getattr(parsed.stops[stop_of_event(event)], key):
            stop[key] = written_slot(Range(*(min(max(end_s + shift_s + by, 0), LAST_S) for end_s in slot)))
        if key in (stop.get("wanted") or {}):
            put(stop, f"wanted.{key}", short_clock(moved[event]))
            has_wish = True
    if not has_wish:
        put(element["stops"][0], "wanted.departure", short_clock(moved[0]))
    if element["id"] != run and not any(stop.arrival or stop.departure for stop in parsed.stops):
        element["stops"][0]["departure"] = written_slot(around(moved[0], _LEEWAY_S))
    if element["id"] != run:
        retie(editor, editor.scenario, run)


@operation
def pin_trains(editor: Editor, *, run: Id, repetition: Whole | None = None, times: Wholes | None = None) -> None:
    """Narrow every slot to the time drawn, so that the solver fits the rest around the run, or that one train."""
    parsed, element, drawn, shift_s = _taken(editor, run, repetition, times)
    if not is_locked(element):
        remember_slots(parsed, element, drawn, BEFORE_PIN)
    element["pinned"] = True
    for event, stop, key in _events(parsed, element):
        stop[key] = written_slot(around(drawn[event] + shift_s, 0))
        if key in (stop.get("wanted") or {}) and shift_s:
            put(stop, f"wanted.{key}", short_clock(drawn[event] + shift_s))
    if element["id"] != run:
        retie(editor, editor.scenario, run)


@operation
def unpin_trains(editor: Editor, *, run: Id) -> None:
    """Give a pinned or locked run its earlier slots back.

    If it came pinned in a file, the first of its exact slots becomes ±3 minutes, and the others go.
    """
    parsed, element = editor.run(run), editor.change("runs", run)
    editor.selected = run
    if remembered := next((key for key in (BEFORE_LOCK, BEFORE_PIN) if is_locked(element, key)), None):
        release(editor, [parsed], remembered)
        element.pop("pinned", None)
        return
    element.pop("pinned", None)
    slots = ((stop, key, getattr(parsed.stops[stop_of_event(e)], key)) for e, stop, key in _events(parsed, element))
    exact = [(stop, key, slot.low) for stop, key, slot in slots if slot and slot.low == slot.high]
    for index, (stop, key, time_s) in enumerate(exact):
        put(stop, key, None if index else written_slot(around(time_s, _LEEWAY_S)))


def _events(run: Run, element: Document) -> Iterator[tuple[int, Document, str]]:
    for event in range(run.event_count):
        yield event, element["stops"][stop_of_event(event)], "arrival" if event % 2 else "departure"


def _taken(
    editor: Editor, run_id: str, repetition: int | None, times: Sequence[int] | None
) -> tuple[Run, Document, Sequence[int], int]:
    """The run; the element to change; the drawn times; and how far the element's first train is behind them."""
    run = editor.run(run_id)
    times = times or provisional_timetable(editor.scenario).times[run_id]
    if len(times) != run.event_count:
        refuse(
            "times",
            phrase(
                "{run} has {number} arrivals and departures; its stops may have changed",
                run=run_id,
                number=run.event_count,
            ),
        )
    if repetition is not None and repetition not in run.repetitions:
        refuse("repetition", phrase("{run} has no such train; it may have been cancelled", run=run_id))
    if repetition is None or len(run.repetitions) == 1:
        editor.selected = run_id
        return run, editor.change("runs", run_id), times, 0
    return run, detached(editor, run, repetition, times[0] + run.shift_s(repetition)), times, run.shift_s(repetition)


def detached(editor: Editor, run: Run, repetition: int, start_s: int) -> Document:
    """The train leaves its run, and takes its number, its days and its share of each link along."""
    name = editor.selected = editor.free_id("runs", f"{run.id[:150]} {short_clock(start_s)}")
    own = editor.add("runs", editor.get("runs", run.id) | {"id": name, "line": run.line or run.id}, after=run.id)
    for key in ("every", "repeat", "omit"):
        own.pop(key, None)
    write_same_days(own, run.days(repetition))
    number = run.number(repetition)
    put(own, "number", {"first": number} if isinstance(number, int) else None)
    put(own, "numbers", [number] if isinstance(number, str) else None)
    rest = editor.change("runs", run.id)
    rest["omit"] = [*(rest.get("omit") or ()), {"repetitions": [repetition]}]
    links = {(str(link.kind), link.id): link for link in editor.scenario.links}
    for kind, element in list(editor.links_of(run.id)):
        link = links[NOUNS[kind], element["id"]]
        for i, j, lapsed in editor.scenario.occurrences(link):
            ends = {"from": (link.source.run, i), "to": (link.target.run, j)}
            if not (lapsed or is_tie(link)) and (run.id, repetition) in ends.values():
                copy = editor.add(
                    kind, element | {"id": editor.free_id(kind, f"{link.id[:150]} {short_clock(start_s)}")}
                )
                for side, train in ends.items():
                    copy[side]["run"], copy[side]["repetition"] = (name, 1) if train == (run.id, repetition) else train
    return own
