"""An overload in a planner's words: what is asked, and what the place holds."""

import numpy as np

from solver.diagnose.counting.claims import PlaceKind
from solver.diagnose.counting.overload import Overload
from solver.engine.columns import each_row
from solver.model.clock import DAY_S
from solver.model.runs import stop_of_event
from solver.model.timetable import Conflict, Times, TrainKey
from solver.text import overloads as words
from solver.text.names import section_name


def conflict_of_overload(overload: Overload) -> Conflict:
    """Its runs are all those of the overload's events: the others may narrow the slots."""
    scenario, claims, kind = overload.events.scenario, overload.claims, overload.kind
    run, own = overload.events.locate(int(claims.event[0]))
    node, section = run.stops[stop_of_event(own)].node, run.stops[own // 2 + 1].section
    at_station, headway_s = kind is PlaceKind.STATION, int(claims.length[0])
    facts = {
        "count": len(claims.event),
        "holds": overload.holds,
        "first": claims.begin.min(),
        "last": claims.end.max() - (0 if at_station else headway_s),
        "station": scenario.nodes[node].name,
        "section": section_name(scenario, section),
        "headway": headway_s,
        "turning": overload.turning_s,
        "total": claims.length.sum(),
        "tracks": overload.capacity,
    }
    sentences = {
        PlaceKind.ENTRY: (words.MUST_ENTER, words.SECTION_HOLDS),
        PlaceKind.EXIT: (words.MUST_LEAVE, words.SECTION_HOLDS),
        PlaceKind.SINGLE_TRACK: (words.MUST_SHARE, words.SINGLE_TRACK_HOLDS),
        PlaceKind.STATION: (words.NEED_A_TRACK, words.STATION_HOLDS),
    }[kind]
    return Conflict(
        runs=tuple(scenario.runs),
        links=tuple(dict.fromkeys(link.id for link in scenario.links)),
        nodes=(node,) if at_station else (),
        sections=() if at_station else (section,),
        reasons=(
            *(sentence.filled_from(**facts) for sentence in sentences),
            words.WAYS_OUT(count=overload.surplus, missing=overload.missing_s),
        ),
        trains=_trains(overload),
        days=overload.days,
        time_s=max(int(claims.begin.min()), 0),
        missing_s=overload.missing_s,
        near_miss=_spread_out(overload),
    )


def _trains(overload: Overload) -> tuple[TrainKey, ...]:
    def train(event: int, shift_s: int) -> TrainKey:
        run = overload.events.locate(event)[0]
        by_shift = {run.shift_s(n): n for n in run.repetitions}
        return run.id, by_shift.get(shift_s) or by_shift[shift_s + DAY_S]

    return tuple(dict.fromkeys(train(*row) for row in each_row((overload.claims.event, overload.claims.shift))))


def _spread_out(overload: Overload) -> Times:
    """For the diagram: the trains at even distances, as far as their slots allow."""
    events, claims, (earliest, latest) = overload.events, overload.claims, overload.slots
    even = np.linspace(claims.begin.min(), (claims.end - claims.length).max(), len(claims.event)).astype(np.int64)
    later = np.zeros(len(events.runs), np.int64)
    later[events.run_of[claims.event]] = np.maximum(even - claims.begin, 0)
    return events.by_run(np.minimum(earliest + later[events.run_of], latest))
