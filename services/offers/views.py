"""An offer as its readers may know it: the request's trains, and other paths unnamed where they share a section."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth.models import User

from services.errors import found
from services.offers.models import Offer, PathRequest
from services.offers.parts import Names
from services.offers.selectors import get_request, offers_of, takes_part
from services.scenarios.parsing import ParsedScenario, parsed_version
from services.solves.masking import Path, among, own_part, stretches_on
from services.solves.models import Result, Solve
from services.solves.selectors import TimetableView, timetable_view
from solver.model.rollout import roll_out
from solver.model.solution import Solution
from solver.model.timetable import Times, Train

NEAR_S = 3600


@dataclass(frozen=True)
class OfferView:
    offer: Offer
    own: ParsedScenario
    solution: Solution
    """Both by the operator's ids."""
    _others: tuple[Path, ...]

    @cached_property
    def trains(self) -> tuple[Train, ...]:
        return roll_out(self.own, self.solution)

    @cached_property
    def surrounded(self) -> tuple[ParsedScenario, Solution]:
        return on_shared_sections(self.own, self.solution, self._others)

    @property
    def others_near(self) -> list[Train]:
        scenario, times = self.surrounded
        minutes = {
            minute
            for events in (train.event_times() for train in self.trains)
            for minute in range((events[0] - NEAR_S) // 60, (events[-1] + NEAR_S) // 60 + 1)
        }
        others = roll_out(scenario, times.without(self.solution))
        return [train for train in others if not minutes.isdisjoint(_minutes_of(train))]

    @property
    def to_explain(self) -> tuple[ParsedScenario, Solution]:
        """With the whole of each unnamed path, since one may hold a station's track. Show only what concerns `own`."""
        platforms = Result.objects.get(solve=self.offer.solve_id).solution.platforms
        return among(self.own, self.solution, meeting(self.own, self._others), platforms)

    @property
    def timetable(self) -> TimetableView:
        """The request's trains alone, for downloads."""
        return TimetableView(
            scenario=self.own, solution=self.solution, revision=1, status=None, objective=None, bound=None
        )


def offer_view(*, user: User, request: PathRequest, number: int | None = None) -> OfferView:
    """By default of the latest offer."""
    request = get_request(user=user, pk=request.pk)
    offers = offers_of(user=user, request=request)
    offer = found(offers, pk=request.offer_id or 0) if number is None else found(offers, number=number)
    return view_of(offer, with_others=takes_part(user=user, request=request))


def view_of(offer: Offer, *, with_others: bool) -> OfferView:
    """For a caller who has checked that the user may see the offer."""
    solved, times = parsed_version(offer.solve.version), Result.objects.get(solve=offer.solve_id).solution
    own, own_times, others = _split(solved, times, offer.names)
    return OfferView(offer, own, own_times, others if with_others else ())


def solved_view(*, user: User, request: PathRequest, solve: Solve) -> tuple[ParsedScenario, Solution]:
    """For planners: what the operator would see of an offer from this solve."""
    view = timetable_view(user=user, solve=solve)
    return on_shared_sections(*_split(view.scenario, view.require_solution(), request.names))


def _split(solved: ParsedScenario, times: Times, names: Names) -> tuple[ParsedScenario, Solution, tuple[Path, ...]]:
    own = {name: asked for asked, name in names["runs"].items()}
    others = tuple((solved.runs[run], events) for run, events in times.items() if run not in own)
    return *own_part(solved, times, own), others


def on_shared_sections(own: ParsedScenario, times: Times, others: Iterable[Path]) -> tuple[ParsedScenario, Solution]:
    sections = {stop.section for run in own.runs.values() for stop in run.stops[1:]}
    return among(own, times, (stretch for path in others for stretch in stretches_on(sections, *path)))


def meeting(own: ParsedScenario, others: Iterable[Path]) -> list[Path]:
    """Those that have a station in common with an own run. No other can be in its way."""
    nodes = {stop.node for run in own.runs.values() for stop in run.stops}
    return [(run, events) for run, events in others if any(stop.node in nodes for stop in run.stops)]


def _minutes_of(train: Train) -> Collection[int]:
    events = train.event_times()
    return range(events[0] // 60, events[-1] // 60 + 1)
