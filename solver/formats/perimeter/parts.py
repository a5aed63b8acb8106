"""The parts of a run that lie inside a perimeter, each written as a run."""

from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import groupby

from solver.formats.documents import Document
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Range, Run, arrival_event, departure_event


@dataclass(frozen=True)
class Part:
    """The stops of `run` from position `first` to `last`."""

    id: str
    run: Run
    first: int
    last: int

    @property
    def events(self) -> range:
        """As the whole run numbers them."""
        return range(departure_event(self.first), arrival_event(self.last) + 1)

    @property
    def is_whole(self) -> bool:
        return len(self.events) == self.run.event_count


def stretches_inside(run: Run, stations: Collection[str]) -> Iterator[tuple[int, int]]:
    """The first and last position of each stay inside that covers a section."""
    for is_inside, group in groupby(range(len(run.stops)), key=lambda index: run.stops[index].node in stations):
        positions = list(group)
        if is_inside and len(positions) > 1:
            yield positions[0], positions[-1]


def time_between(run: Run, start: int, end: int) -> Range:
    """What the trips and dwells allow from one event to another. Negative if `end` comes first."""
    if end < start:
        back = time_between(run, end, start)
        return Range(-back.high, -back.low)
    steps = [step for stop in run.stops[1:] for step in (stop.trip, stop.dwell)][start:end]
    return Range(sum(step.low for step in steps), sum(step.high for step in steps))


def written_part(element: Document, part: Part, slots: Sequence[Range]) -> Document:
    """`element` is the whole run, and `slots` holds the times that each of its events can have."""
    written: Document = deepcopy(element) | {"id": part.id}
    stops = written["stops"] = written["stops"][part.first : part.last + 1]
    if part.first:
        _make_terminus(stops[0], ("trip", "via", "arrival"), boarding=part.run.stops[part.first].boarding)
        stops[0]["departure"] = written_slot(slots[part.events[0]])
    if part.last < len(part.run.stops) - 1:
        _make_terminus(stops[-1], ("departure",), boarding=part.run.stops[part.last].boarding)
        stops[-1]["arrival"] = written_slot(slots[part.events[-1]])
    if not any((stop.get("wanted") or {}).get(event) for stop in stops for event in ("arrival", "departure")):
        _bring_wish_to_border(stops, part)
    return written


def written_slot(slot: Range) -> list[str]:
    return [short_clock(slot.low), short_clock(slot.high)]


def _make_terminus(stop: Document, lost: Collection[str], *, boarding: bool) -> None:
    for key in (*lost, "dwell", "stop"):
        stop.pop(key, None)
    wanted = {key: value for key, value in (stop.pop("wanted", None) or {}).items() if key not in lost}
    if wanted.get("arrival") or wanted.get("departure") or wanted.get("platform"):
        stop["wanted"] = wanted
    if not boarding:
        stop["stop"] = False


def _bring_wish_to_border(stops: list[Document], part: Part) -> None:
    """The wanted time nearest to the part becomes one at its start or end, by the least times in between."""
    wishes = [
        (event, time_s, stop.wanted.weight)
        for index, stop in enumerate(part.run.stops)
        if stop.wanted
        for event, time_s in enumerate((stop.wanted.arrival_s, stop.wanted.departure_s), arrival_event(index))
        if time_s is not None
    ]
    if not wishes:
        return
    start, end = part.events[0], part.events[-1]
    event, time_s, weight = min(wishes, key=lambda wish: max(start - wish[0], wish[0] - end))
    if event < start:
        stop, key, time_s = stops[0], "departure", time_s + time_between(part.run, event, start).low
    else:
        stop, key, time_s = stops[-1], "arrival", time_s - time_between(part.run, end, event).low
    stop["wanted"] = (
        (stop.get("wanted") or {})
        | {key: short_clock(min(max(time_s, 0), LAST_S))}
        | ({} if weight == 1 else {"weight": weight})
    )
