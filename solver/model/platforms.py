"""Which platforms a run can take at a stop, and which of a station's routes it uses there."""

from enum import StrEnum
from math import inf

from solver.model.network import Platform, StationMove
from solver.model.passengers import carries_passengers
from solver.model.runs import Run, arrival_event, departure_event
from solver.model.scenario import Scenario


class Unfit(StrEnum):
    """Why a run cannot take a platform."""

    OUT_OF_REACH = "out_of_reach"
    NO_BOARDING = "no_boarding"
    TOO_SHORT = "too_short"
    NOT_ALLOWED = "not_allowed"


def sections_at(run: Run, stop: int) -> tuple[str | None, str | None]:
    """The sections by which it comes and goes; None where it starts or ends."""
    return run.stops[stop].section if stop else None, run.stops[stop + 1].section if stop + 1 < len(run.stops) else None


def why_unfit(platform: Platform, run: Run, stop: int) -> Unfit | None:
    came, goes = sections_at(run, stop)
    if (reach := platform.sections) is not None and ((came and came not in reach) or (goes and goes not in reach)):
        return Unfit.OUT_OF_REACH
    is_short = (run.length or 0) > (inf if platform.length is None else platform.length)
    if (is_short or not platform.boarding) and run.stops[stop].boarding and carries_passengers(run):
        return Unfit.TOO_SHORT if platform.boarding else Unfit.NO_BOARDING
    allowed = run.stops[stop].platforms
    return None if allowed is None or platform.id in allowed else Unfit.NOT_ALLOWED


def usable_platforms(scenario: Scenario, run: Run, stop: int) -> list[str]:
    """Their ids, in their order on the ground."""
    return [one.id for one in scenario.nodes[run.stops[stop].node].platforms if why_unfit(one, run, stop) is None]


def event_of_move(move: StationMove, run: Run, stop: int) -> int | None:
    """The run's event if it makes this move at this stop. Whether it is on one of the move's platforms is not asked."""
    came, goes = sections_at(run, stop)
    if move.from_section not in (None, came) or move.to_section not in (None, goes):
        return None
    if move.event == "arrival":
        return None if came is None else arrival_event(stop)
    return None if goes is None else departure_event(stop)
