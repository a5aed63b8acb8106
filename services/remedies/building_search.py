"""The search for what to build, in the worker."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from django.db import transaction

from services.errors import RefusedError
from services.jobs.attempt import Attempt
from services.jobs.repeating import repeating
from services.remedies.models import RemedySearch
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.selectors import working_copy
from services.solves.selectors import plan_of, timetables_before
from solver.editing.edits import by_id
from solver.engine.provisional import trains_to_keep
from solver.formats.documents import Document
from solver.formats.scenario.measures import measures_that_fit
from solver.infrastructure.candidates import propose
from solver.infrastructure.result import Infrastructure, Need
from solver.infrastructure.search import find_infrastructure
from solver.infrastructure.settling import ranked, settled
from solver.model.errors import BadInputError
from solver.model.measures import MeasureKind
from solver.model.result import Options

MOST_SCHEMES = 3
STORE_EVERY_S = 0.5
PROPOSING, SEARCHING, SETTLING = "proposing", "searching", "settling"
_SHARE_FOR_PROPOSING, _SHARE_FOR_SETTLING = 0.3, 0.25


def seek_building(attempt: Attempt[RemedySearch]) -> None:
    search, solve = attempt.job, attempt.job.solve
    ends_at = monotonic() + search.time_limit
    last = solve if solve.result.has_timetable else timetables_before(solve).first()
    earlier = plan_of(last) if last else None

    def options(limit_s: float) -> Options:
        return Options(time_limit_s=max(limit_s, 1), start_from=earlier.times if earlier else None)

    if search.given["unit_costs"] and attempt.save(step=PROPOSING):
        _propose(attempt, options(_SHARE_FOR_PROPOSING * search.time_limit))
    scenario, settling_s = parsed(search.document), _SHARE_FOR_SETTLING * search.time_limit
    if attempt.should_stop() or not attempt.save(step=SEARCHING):
        return
    found = _search(attempt, scenario, options(ends_at - monotonic() - settling_s))
    attempt.patiently(lambda: _store(attempt, found))
    if found.schemes and attempt.save(step=SETTLING):
        close_to = trains_to_keep(scenario, earlier.scenario, earlier.times) if earlier else None
        _settle(attempt, scenario, found, replace(options(settling_s / len(found.schemes)), close_to=close_to))


def _search(attempt: Attempt[RemedySearch], scenario: ParsedScenario, options: Options) -> Infrastructure:
    """The solver's threads only note what they have. One of ours stores the latest, so that they need not wait."""
    unstored: deque[Infrastructure] = deque(maxlen=1)

    def store_latest() -> None:
        if unstored:
            _store(attempt, unstored.pop())

    with repeating(store_latest, STORE_EVERY_S):
        return find_infrastructure(
            scenario, options, count=MOST_SCHEMES, on_progress=unstored.append, should_stop=attempt.should_stop
        )


def _propose(attempt: Attempt[RemedySearch], options: Options) -> None:
    search = attempt.job
    unit_costs = {MeasureKind(kind): cost for kind, cost in search.given["unit_costs"].items()}
    proposed = [one.document for one in propose(parsed(search.document), unit_costs, options, attempt.should_stop)]
    with transaction.atomic():
        given = {"measures": [*search.given["measures"], *proposed], "unit_costs": None}
        if not attempt.should_stop() and attempt.save(given=given):
            _add_to_working_copy(search, proposed)


def _add_to_working_copy(search: RemedySearch, proposed: list[Document]) -> None:
    """As an edit of the planner who asked, so that they can price them. The search goes on if that is refused."""
    with suppress(RefusedError, BadInputError), transaction.atomic():
        if user := search.created_by:
            scenario = working_copy(user=user, pk=search.solve.version.scenario_id, locked=True)
            listed, fitting = (
                by_id(scenario.document, "measures"),
                measures_that_fit(scenario.document | {"measures": proposed}),
            )
            edits = [Edit("measures", one["id"], None, one) for one in fitting if one["id"] not in listed]
            edit_scenario(user=user, scenario=scenario, edits=edits)


def _settle(attempt: Attempt[RemedySearch], scenario: ParsedScenario, found: Infrastructure, options: Options) -> None:
    schemes = list(found.schemes)
    for n, scheme in enumerate(schemes):
        if not attempt.should_stop():
            schemes[n] = settled(scenario, scheme, options, attempt.should_stop)
            _store(attempt, replace(found, schemes=ranked(schemes)))


@transaction.atomic
def _store(attempt: Attempt[RemedySearch], found: Infrastructure) -> None:
    """A set keeps its row for as long as it is among the best, so that a link to it goes on working."""
    clashes = [list(conflict.reasons) for conflict in found.conflicts]
    if not attempt.save(outcome={"status": str(found.status), "bound": found.bound, "clashes": clashes}):
        return
    rows, kept = attempt.job.schemes, []
    for rank, scheme in enumerate(found.schemes):
        facts = {"rank": rank, "cost": scheme.cost, "is_proven": scheme.is_proven, "solution": scheme.solution}
        facts["needs"] = list(map(_need, scheme.needs))
        kept.append(rows.update_or_create(measures=sorted(scheme.built), defaults=facts)[0].pk)
    rows.exclude(pk__in=kept).delete()


def _need(need: Need) -> Document:
    days = need.days.written() if need.days else None
    return {"measure": need.measure, "trains": need.trains, "time_s": need.time_s, "days": days, "reason": need.reason}
