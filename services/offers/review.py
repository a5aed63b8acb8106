"""How close a timetable comes to what was requested, and why it comes no closer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User

from services.offers import messages
from services.offers.losses import Kept, Loss, common_calendar, kept_trains, losses_of
from services.offers.models import Offer, PathRequest, Terms
from services.offers.selectors import terms_of
from services.offers.views import OfferView
from services.offers.wishes import Proposed, key_event, requested_times, slot_at, wanted_at
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.solves.models import Solve
from services.solves.selectors import remarks_on, timetable_view
from solver.diagnose.waits import Piece, Wait, explain_waits
from solver.formats.scenario.calendar import calendar_of
from solver.model.passengers import carries_passengers
from solver.model.runs import Run
from solver.model.timetable import Conflict, Times
from solver.text.message import paragraph
from solver.text.names import section_name
from solver.text.waits import SUITS_THE_WHOLE, with_cause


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
    if not offer.kept:
        return shifts
    calendar = common_calendar(request.asked.calendar, calendar_of(offer.solve.version.document))
    kept = {run: Kept.from_stored(fields, calendar) for run, fields in offer.kept.items()}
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
    waits = [wait for wait in explain_waits(scenario, times) if wait.piece not in (Piece.TRANSFER, Piece.PLATFORM)]
    reasons = {}
    for shift in shifts:
        run = view.own.runs[shift.run.id]
        told = [_told(wait, view) for wait in waits if wait.run == run.id]
        if shift.key_s and (cause := _other_aim(view.offer, shift, run)):
            told.append(cause)
        elif shift.key_s and wanted_at(shift.run, key_event(shift.run)) is None:
            told.append(messages.NO_WANTED_TIME(run=run.id))
        elif shift.largest_s and not told:
            told.append(messages.SHIFTED_FOR_THE_WHOLE(run=run.id))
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
        return messages.AS_PROPOSED(run=offered.id, time=proposals[-1].time_s)
    moved = messages.MOVED_BY_HAND(run=offered.id, was=shift.requested[event], now=shift.present[event])
    note = offer.request.steps.filter(action="offer", offer=offer).values_list("reason", flat=True).first()
    return paragraph(moved, messages.THEY_WROTE(note=note) if note else messages.NO_REASON_GIVEN())


def _has_lost_wish(asked: Run, offered: Run) -> bool:
    """As after a proposal for another of its times."""
    return wanted_at(asked, key_event(asked)) is not None and wanted_at(offered, key_event(asked)) is None


def _aims_at(run: Run, event: int, time_s: int) -> bool:
    slot = slot_at(run, event)
    return wanted_at(run, event) in (None, time_s) and (slot is None or slot.low <= time_s <= slot.high)


def _told(wait: Wait, view: OfferView) -> str:
    if wait.holder is None:  # A link to another's run is not in the masked timetable.
        return with_cause(wait.text, SUITS_THE_WHOLE())
    if wait.holder.train is None or wait.holder.train[0] in view.solution:
        return wait.text
    return wait.text.replacing(other=messages.ANOTHER_TRAIN())


def clashes_of(*, user: User, request: PathRequest, solve: Solve) -> list[tuple[Conflict, str]]:
    """For planners: the solve's clashes with this request in them, each also in words that its operator may read."""
    if not request.names:
        return []
    names, scenario = {name: asked for asked, name in request.names["runs"].items()}, parsed_version(solve.version)
    conflicts = remarks_on(user=user, solve=solve).conflicts
    return [(one, unnamed_clash(one, scenario, names)) for one in conflicts if names.keys() & one.runs]


def gave_way(*, user: User, request: PathRequest, solve: Solve) -> str:
    """For planners: if the solve left the request out, a sentence on that which its operator may read."""
    dropped = {run.id for run in timetable_view(user=user, solve=solve).dropped}
    own = [asked for asked, name in request.names.get("runs", {}).items() if name in dropped]
    return messages.NO_ROOM(runs=own) if own else ""


def unnamed_clash(conflict: Conflict, scenario: ParsedScenario, names: dict[str, str]) -> str:
    """From the clash's ids alone, and of its places only those on the own runs' way."""
    own = [run for run in conflict.runs if run in names]
    stops = [stop for run in own for stop in scenario.runs[run].stops]
    sections = [section_name(scenario, id_) for id_ in conflict.sections if any(s.section == id_ for s in stops)]
    nodes = [scenario.nodes[id_].name for id_ in conflict.nodes if any(stop.node == id_ for stop in stops)]
    where = "sections" if sections else "stations" if nodes else "anywhere"
    cannot_run = messages.CANNOT_RUN[where, conflict.time_s is not None]
    runs = [names[run] for run in own]
    sentences = [cannot_run.filled_from(runs=runs, sections=sections, stations=nodes, time=conflict.time_s)]
    if others := len(conflict.runs) - len(own):
        sentences.append(messages.OTHER_PATHS(count=others))
    if conflict.closures:
        sentences.append(messages.LINE_CLOSED())
    if conflict.missing_s:
        sentences.append(messages.MISSES_BY(missing=conflict.missing_s))
    return paragraph(*sentences)
