"""The return of a run: the same way backwards, at the symmetric minutes."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import pairwise

from solver.editing.keys import put
from solver.editing.slots import given_slots
from solver.editing.trains import wishes
from solver.editing.typed import around, written_slot
from solver.formats.documents import Document
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario

_HOUR_S = 3600
_EASY_WAIT_S = 60


def symmetric_start(run: Run, times: Sequence[int], minute_s: int = 0) -> int:
    """An arrival and the opposite departure add up to twice the minute. A single train returns after it has arrived."""
    cycle_s, earliest_s = (run.every_s, times[0]) if run.repeat > 1 else (_HOUR_S, times[-1])
    return earliest_s + (2 * minute_s - times[-1] - earliest_s) % cycle_s


def crossing_offset(scenario: Scenario, run: Run, times: Sequence[int], start_s: int) -> int:
    """The least delay or advance of the return at which the two meet only at loops or on double track."""
    stretches = _single_track(scenario, run, times)
    if run.repeat == 1 or not stretches:
        return 0

    def wait_s(offset_s: int) -> float:
        # Mirror images meet half-way between their times, and then every half interval.
        axis_s, step_s = (times[-1] + start_s + offset_s) / 2, run.every_s / 2
        meetings = ((span, span.low + (axis_s - span.low) % step_s) for span in stretches)
        return max(_EASY_WAIT_S / 2, *(min(time_s - span.low, span.high - time_s) for span, time_s in meetings))

    reach = min(run.every_s // 120, 60)
    offsets = (60 * minute for minute in range(-reach, reach + 1) if start_s + 60 * minute >= 0)
    return min(offsets, key=lambda offset_s: (wait_s(offset_s), abs(offset_s)))


def mirrored_stops(element: Document, run: Run, times: Sequence[int], start_s: int) -> list[Document]:
    stops: list[Document] = []
    for index in reversed(range(len(run.stops))):
        stop, onward = element["stops"][index], element["stops"][index + 1] if stops else {}
        kept = {key: stop[key] for key in ("dwell", "stop", "approximate", "siding") if key in stop}
        # Where the run only sets down, its return only picks up.
        kept |= {new: stop[old] for old, new in (("pick_up", "set_down"), ("set_down", "pick_up")) if old in stop}
        stops.append(deepcopy({"node": stop["node"], **{k: onward[k] for k in ("trip", "via") if k in onward}, **kept}))
    slots, wished = given_slots(run), wishes(run)
    if set(slots) | set(wished) <= {0}:
        # The usual run is described by its departure, and so is its return.
        slot = slots.get(0) or around(times[0], 180)
        stops[0]["departure"] = _within_days(slot.low - times[0] + start_s, slot.high - times[0] + start_s)
        if wished:
            stops[0]["wanted"] = element["stops"][0]["wanted"] | {"departure": short_clock(start_s)}
        return stops
    total_s = start_s + times[-1]
    for event, slot in (slots or {0: around(times[0], 180)}).items():
        stops[-1 - stop_of_event(event)][_opposite(event)] = _within_days(total_s - slot.high, total_s - slot.low)
    for event, time_s in wished.items():
        stop = stops[-1 - stop_of_event(event)]
        put(stop, f"wanted.{_opposite(event)}", _within_days(total_s - time_s, 0)[0])
        put(stop, "wanted.weight", element["stops"][stop_of_event(event)]["wanted"].get("weight"))
    return stops


def _opposite(event: int) -> str:
    return "departure" if event % 2 else "arrival"


def _within_days(*ends_s: int) -> list[str]:
    return written_slot(Range(*(min(max(end_s, 0), LAST_S) for end_s in ends_s)))


def _single_track(scenario: Scenario, run: Run, times: Sequence[int]) -> list[Range]:
    """When the first train is where nothing can cross it."""
    stretches: list[Range] = []
    for index, (before, stop) in enumerate(pairwise(run.stops)):
        if scenario.sections[stop.section].tracks == 1:
            start_s = times[2 * index]
            if stretches and stretches[-1].high == times[2 * index - 1] and not scenario.nodes[before.node].passing:
                start_s = stretches.pop().low
            stretches.append(Range(start_s, times[2 * index + 1]))
    return stretches
