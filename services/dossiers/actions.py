from dataclasses import asdict

from django.contrib.auth.models import User
from django.db import transaction

from services.dossiers.demand import demand_digest
from services.dossiers.models import Dossier, Edition
from services.dossiers.outline import Outline
from services.dossiers.selectors import dossier_of, finished_edition, timetables_for_dossier
from services.errors import StaleError, WrongStateError
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.scenarios.actions import lock_scenario
from services.scenarios.models import Scenario
from services.teams.rates import rates_of
from services.teams.rules import EDIT_PLANS, require
from solver.model.date_lists import parse_date
from solver.model.days import WEEK
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase


@transaction.atomic
def save_dossier(*, user: User, scenario: Scenario, outline: Outline, revision: int) -> Dossier:
    """`revision` is the one that the user started from; 0 for a dossier that was never saved."""
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    outline.check()
    if outline.day and not (WEEK.find(outline.day) or parse_date(outline.day)):
        raise BadInputError.at("day", phrase("must be a weekday, such as wed, or a date"))
    _refuse_missing_timetables(user, scenario, outline)
    dossier = dossier_of(user=user, scenario=scenario) or Dossier(scenario=scenario)
    if dossier.revision and Outline.of(dossier.outline) == outline:
        return dossier
    if revision != dossier.revision:
        raise StaleError(phrase("A colleague has changed the dossier since you opened it."))
    dossier.outline, dossier.revision, dossier.saved_by = outline.stored(), revision + 1, user
    dossier.save()
    return dossier


@transaction.atomic
def make_dossier(*, user: User, scenario: Scenario) -> Edition:
    """It takes the place of an edition that is under way. The last finished one stays until this one is."""
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    dossier = dossier_of(user=user, scenario=scenario)
    if dossier is None or not ((outline := Outline.of(dossier.outline)).today and outline.variants):
        raise WrongStateError(phrase("Choose a timetable for today and at least one variant first."))
    _refuse_missing_timetables(user, scenario, outline)
    stop_making(user=user, scenario=scenario)
    kept = finished_edition(dossier)
    dossier.editions.exclude(state=State.RUNNING).exclude(pk=kept.pk if kept else 0).delete()
    rates = asdict(rates_of(user=user, team=scenario.team))
    demand = demand_digest(user, dossier, outline)
    submit(edition := Edition(dossier=dossier, outline=dossier.outline, rates=rates, demand=demand, created_by=user))
    return edition


def stop_making(*, user: User, scenario: Scenario) -> None:
    require(user, EDIT_PLANS, scenario.team)
    for edition in Edition.objects.filter(dossier__scenario=scenario, state__in=(State.QUEUED, State.RUNNING)):
        request_stop(edition)


def _refuse_missing_timetables(user: User, scenario: Scenario, outline: Outline) -> None:
    timetables = timetables_for_dossier(user=user, team=scenario.team)
    if faults := [
        Fault(
            f"{place}.solve", phrase("the team has no such timetable, or it is still being solved"), (f"{place}.solve",)
        )
        for place, choice in outline.choices.items()
        if not (0 < choice.solve < 2**31 and timetables.filter(pk=choice.solve).exists())
    ]:
        raise BadInputError(faults)
