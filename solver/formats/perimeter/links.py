"""What becomes of links when their runs are cut."""

from collections.abc import Mapping, Sequence

from solver.formats.documents import Document
from solver.formats.perimeter.parts import Part, time_between
from solver.model.clock import to_minutes
from solver.model.links import End, Link, LinkKind
from solver.model.runs import Range, departure_event, stop_of_event

Parts = Mapping[str, Sequence[Part]]
"""By the id of the whole run."""


def link_after_cut(element: Document, link: Link, parts: Parts) -> Document | None:
    """None if the link held on to something outside.

    A dependency moves to the nearest departure inside instead, and widens by the freedom that lies in between.
    """
    written, offsets = dict(element), []
    for side, end in (("from", link.source), ("to", link.target)):
        if (found := _nearest(end, parts[end.run])) is None:
            return None
        part, event = found
        if event != end.event and link.kind is not LinkKind.DEPENDENCY:
            return None
        offsets.append(time_between(part.run, end.event, event))
        if not part.is_whole:
            written[side] = _written_end(element[side], part, event, link.kind)
    source, target = offsets
    gap = Range(link.gap.low + target.low - source.high, link.gap.high + target.high - source.low)
    return written if gap == link.gap else written | _written_gap(gap)


def tie(earlier: Part, later: Part) -> Document:
    """A dependency that leaves a train the time for its way outside, between two of its parts."""
    left, returned = departure_event(earlier.last - 1), departure_event(later.first)
    return {
        "from": _written_end({}, earlier, left, LinkKind.DEPENDENCY),
        "to": _written_end({}, later, returned, LinkKind.DEPENDENCY),
        **_written_gap(time_between(earlier.run, left, returned)),
    }


def _nearest(end: End, parts: Sequence[Part]) -> tuple[Part, int] | None:
    """Of the arrivals inside, or of the departures, the one nearest to the link's own."""
    alike = ((part, event) for part in parts for event in part.events[end.event % 2 :: 2])
    return min(alike, key=lambda found: abs(found[1] - end.event), default=None)


def _written_end(element: Document, part: Part, event: int, kind: LinkKind) -> Document:
    node = part.run.stops[stop_of_event(event)].node
    so_far = range(part.events[event % 2], event + 1, 2)
    visit = sum(part.run.stops[stop_of_event(earlier)].node == node for earlier in so_far)
    written = {key: value for key, value in element.items() if key != "visit"} | {"run": part.id}
    if kind is LinkKind.DEPENDENCY:
        written["node"] = node
    if visit > 1 and kind is not LinkKind.TURNAROUND:
        written["visit"] = visit
    return written


def _written_gap(gap: Range) -> Document:
    return {"min": to_minutes(gap.low), "max": to_minutes(gap.high)}
