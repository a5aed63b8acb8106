"""How close a timetable comes to what was requested, and why it comes no closer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User

from services.offers.losses import Kept, Loss, kept_trains, losses_of
from services.offers.models import Offer, PathRequest, Terms
from services.offers.selectors import terms_of
from services.offers.views import OfferView
from services.offers.wishes import Proposed, key_event, requested_times, slot_at, wanted_at
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.solves.models import Solve
from services.solves.selectors import remarks_on, timetable_view
from solver.diagnose.waits import Piece, Wait, explain_waits
from solver.model.passengers import carries_passengers
from solver.model.rollout import train_of
from solver.model.scenario import Run
from solver.model.timetable import Conflict, Times
from solver.text.names import section_name, train_name
from solver.text.phrases import listed
from solver.text.words import counted, minutes, named_time

_UNHELD = "to suit the timetable as a whole"


@dataclass(frozen=True)
class Shift:
    """One run's first repetition, event by event. Its other trains are shifted alike."""

    run: Run
    first_requested: Sequence[int]
    present: Sequence[int]
    usual_s: int
    """Up to which a shift needs no consultation."""
    kept: Kept | None = None
    """None where all requested trains are there."""

    @property
    def start_s(self) -> int:
        """How much later the run starts because its first trains are lost."""
        return self.run.shift_s(self.kept.first) if self.kept else 0

    @property
    def requested(self) -> list[int]:
        """Of the train that `present` is about."""
        return [time_s + self.start_s for time_s in self.first_requested]

    @property
    def losses(self) -> list[Loss]:
        return list(losses_of(self.run, self.kept)) if self.kept else []

    @property
    def train_count(self) -> int:
        return len(self.run.repetitions) - sum(loss.is_whole for loss in self.losses)

    @property
    def largest_s(self) -> int:
        return max((now - asked for asked, now in zip(self.requested, self.present, strict=True)), key=abs)

    @property
    def key_s(self) -> int:
        """At the time that matters."""
        event = key_event(self.run)
        return self.present[event] - self.requested[event]

    @property
    def is_large(self) -> bool:
        return abs(self.largest_s) > self.usual_s

    def departure_s(self, loss: Loss) -> int:
        """When the lost train was requested to leave."""
        return self.first_requested[0] + self.run.shift_s(loss.repetition)


def shifts_of(request: PathRequest, times: Times, passenger_s: int, freight_s: int) -> list[Shift]:
    requested = requested_times(parsed(request.document))
    return [
        Shift(run, requested[run.id], times[run.id], passenger_s if carries_passengers(run) else freight_s)
        for run in request.asked.runs.values()
        if len(times.get(run.id, ())) == run.event_count
    ]


def offered_shifts(request: PathRequest, offer: Offer) -> list[Shift]:
    times = {asked: offer.solution.get(name, ()) for asked, name in offer.names["runs"].items()}
    shifts = shifts_of(request, times, offer.passenger_shift_s, offer.freight_shift_s)
    kept = {run: Kept(**fields) for run, fields in offer.kept.items()}
    return [replace(shift, kept=kept.get(shift.run.id)) for shift in shifts]


def solved_shifts(*, user: User, request: PathRequest, solve: Solve) -> list[Shift]:
    """For planners: what an offer from this solve would be. Empty unless it has all of the request's runs."""
    return shifts_in(request, solve, timetable_view(user=user, solve=solve).solution, terms_of(request.team))


def shifts_in(request: PathRequest, solve: Solve, times: Times | None, terms: Terms) -> list[Shift]:
    """The same, for a planner's list of many requests, which has read the solve's times once."""
    if times is None or not 0 < request.taken_revision <= solve.version.revision:
        return []
    own = {asked: times.get(name, ()) for asked, name in request.names["runs"].items()}
    shifts = shifts_of(request, own, terms.passenger_shift_s, terms.freight_shift_s)
    if len(shifts) != len(own):
        return []
    runs, names = parsed_version(solve.version).runs, request.names["runs"]
    return [
        replace(one, kept=kept_trains(one.run, one.first_requested, runs[names[one.run.id]], one.present))
        for one in shifts
    ]


def reasons_for(view: OfferView, shifts: Sequence[Shift]) -> dict[str, list[str]]:
    """By run. They are found in a timetable that has no rival's name, so none can slip into a sentence."""
    scenario, times = view.to_explain
    waits = [wait for wait in explain_waits(scenario, times) if wait.piece is not Piece.TRANSFER]
    reasons = {}
    for shift in shifts:
        run = view.own.runs[shift.run.id]
        told = [_told(wait, scenario, times, view) for wait in waits if wait.run == run.id]
        if shift.key_s and (cause := _other_aim(view.offer, shift, run)):
            told.append(cause)
        elif shift.key_s and wanted_at(shift.run, key_event(shift.run)) is None:
            told.append(f"{run.id} has no wanted time, so any that its slots and links allow serves.")
        elif shift.largest_s and not told:
            told.append(f"{run.id} is shifted {_UNHELD}.")
        reasons[run.id] = told
    return reasons


def _other_aim(offer: Offer, shift: Shift, offered: Run) -> str | None:
    """Why the offered run no longer aims at the requested time, if it does not."""
    event = key_event(shift.run)
    is_as_asked = all(at(offered, event) == at(shift.run, event) for at in (wanted_at, slot_at))
    if is_as_asked or (_aims_at(offered, event, shift.requested[event]) and not _has_lost_wish(shift.run, offered)):
        return None
    objections = offer.request.steps.filter(created_at__lte=offer.created_at, action="object")
    proposals = [Proposed(**fields) for step in objections for fields in step.proposal if fields["run"] == offered.id]
    if proposals and _aims_at(offered, proposals[-1].event, proposals[-1].time_s + shift.start_s):
        return f"{offered.id} aims at {named_time(proposals[-1].time_s)}, as proposed in the objection."
    was, now = named_time(shift.requested[event]), named_time(shift.present[event])
    moved = f"The planners moved {offered.id} by hand, from {was} to {now}."
    note = offer.request.steps.filter(action="offer", offer=offer).values_list("reason", flat=True).first()
    return f"{moved} They wrote: “{note}”" if note else f"{moved} They gave no reason, but you can ask in a comment."


def _has_lost_wish(asked: Run, offered: Run) -> bool:
    """As after a proposal for another of its times."""
    return wanted_at(asked, key_event(asked)) is not None and wanted_at(offered, key_event(asked)) is None


def _aims_at(run: Run, event: int, time_s: int) -> bool:
    slot = slot_at(run, event)
    return wanted_at(run, event) in (None, time_s) and (slot is None or slot.low <= time_s <= slot.high)


def _told(wait: Wait, scenario: ParsedScenario, times: Times, view: OfferView) -> str:
    if wait.holder is None:  # A link to another's run is not in the masked timetable.
        return f"{wait.text.rpartition(', though')[0]}, {_UNHELD}."
    if wait.holder.train is None or wait.holder.train[0] in view.solution:
        return wait.text
    run, repetition = scenario.runs[wait.holder.train[0]], wait.holder.train[1]
    return wait.text.replace(train_name(run, train_of(run, repetition, times[run.id])), "another train")


def clashes_of(*, user: User, request: PathRequest, solve: Solve) -> list[tuple[Conflict, str]]:
    """For planners: the solve's clashes with this request in them, each also in words that its operator may read."""
    if not request.names:
        return []
    names, scenario = {name: asked for asked, name in request.names["runs"].items()}, parsed_version(solve.version)
    conflicts = remarks_on(user=user, solve=solve).conflicts
    return [(one, " ".join(unnamed_clash(one, scenario, names))) for one in conflicts if names.keys() & one.runs]


def unnamed_clash(conflict: Conflict, scenario: ParsedScenario, names: dict[str, str]) -> Iterator[str]:
    """From the clash's ids alone, and of its places only those on the own runs' way."""
    own = [run for run in conflict.runs if run in names]
    stops = [stop for run in own for stop in scenario.runs[run].stops]
    sections = [section_name(scenario, id_) for id_ in conflict.sections if any(s.section == id_ for s in stops)]
    nodes = [scenario.nodes[id_].name for id_ in conflict.nodes if any(stop.node == id_ for stop in stops)]
    where = f" on {listed(sections)}" if sections else f" at {listed(nodes)}" if nodes else ""
    when = "" if conflict.time_s is None else f" around {named_time(conflict.time_s)}"
    yield f"{listed([names[run] for run in own])} cannot run within the requested tolerance{where}{when}."
    if others := len(conflict.runs) - len(own):
        yield f"It clashes with {counted(others, 'other path')}."
    if conflict.closures:
        yield "The line is closed at that time."
    if conflict.missing_s:
        yield f"It misses by {minutes(conflict.missing_s)}."
