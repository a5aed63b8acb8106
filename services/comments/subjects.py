"""What a thread is about, and who takes part in it."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from services.comments import messages
from services.comments.models import SubjectKind
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed, parsed_version
from services.scenarios.selectors import working_copy
from services.solves.selectors import last_timetable
from services.teams.models import Membership, Role, Team
from services.teams.rules import SEE_PLANS
from solver.model.errors import BadInputError, Fault
from solver.model.runs import Run
from solver.text.message import phrase


@dataclass(frozen=True)
class Subject:
    """The fields of a `Thread` that say what it is about."""

    kind: str
    ref: str
    name: str
    repetition: int | None = None
    page: str = ""


@dataclass(frozen=True)
class Audience:
    """The planners, the members of one railway company, or both. Observers never take part."""

    for_planners: bool = True
    operator: str = ""

    def members(self, team: Team) -> QuerySet[Membership]:
        planners = Q(role__in=SEE_PLANS.roles if self.for_planners else ())
        company = Q(role=Role.OPERATOR, operator=self.operator) & ~Q(operator="")
        return team.memberships.filter(planners | company).select_related("user").order_by("user__username")


PLANNERS = Audience()


def find_subject(*, user: User, scenario: Scenario, kind: str, ref: str = "", repetition: int | None = None) -> Subject:
    """A part of the working copy, or a version by its number."""
    offer = parsed(working_copy(user=user, pk=scenario.pk).document)
    if (repetition is not None) != (kind == SubjectKind.TRAIN):
        raise _fault("repetition", phrase("a train needs one, and nothing else takes one"))
    if kind == SubjectKind.SCENARIO:
        return Subject(kind, "", messages.SCENARIO())
    if kind == SubjectKind.STATION and ref in offer.nodes:
        return Subject(kind, ref, offer.nodes[ref].name)
    if kind == SubjectKind.VERSION and ref in map(str, scenario.versions.values_list("number", flat=True)):
        return Subject(kind, ref, messages.VERSION(number=ref))
    if kind == SubjectKind.RUN and ref in offer.runs:
        return Subject(kind, ref, ref)
    if repetition is not None and ref in offer.runs:
        if not 1 <= repetition <= offer.runs[ref].repeat:
            raise _fault(
                "repetition",
                phrase("{run} has 1 train", "{run} has {count} trains", run=ref, count=offer.runs[ref].repeat),
            )
        return Subject(kind, ref, train_names(user, scenario, offer.runs[ref])[repetition - 1], repetition)
    raise _fault("ref", _missing(kind, ref[:100]))


def train_names(user: User, scenario: Scenario, run: Run) -> list[str]:
    """For each repetition its number, else its time: as last solved, or failing that as asked for."""
    repetitions = range(1, run.repeat + 1)
    if all(run.number(n) is not None for n in repetitions):
        return [messages.TRAIN_OF_A_RUN.of(run, n, 0) for n in repetitions]
    slot = next((slot for stop in run.stops for slot in (stop.arrival, stop.departure) if slot), None)
    solve = last_timetable(user=user, scenario=scenario)
    if solve and parsed_version(solve.version).runs.get(run.id) == run and run.id in (solve.result.solution or ()):
        first_s = solve.result.solution[run.id][0]
    elif slot:
        first_s = (slot.low + slot.high) // 120 * 60
    else:
        return [messages.NTH_TRAIN(position=n) for n in repetitions]
    return [messages.TRAIN_OF_A_RUN.of(run, n, first_s + run.shift_s(n)) for n in repetitions]


def _fault(field: str, cause: str) -> BadInputError:
    return BadInputError([Fault(field, cause, (field,))])


def _missing(kind: str, name: str) -> str:
    if kind == SubjectKind.STATION:
        return phrase("the scenario has no station “{name}”", name=name)
    if kind == SubjectKind.VERSION:
        return phrase("the scenario has no version “{name}”", name=name)
    return phrase("the scenario has no run “{name}”", name=name)
