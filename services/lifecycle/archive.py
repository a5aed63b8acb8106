"""The archive, where a scenario is locked, and from where it can be restored or deleted."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from services.comparisons.models import Study
from services.dossiers.models import Edition
from services.errors import WrongStateError
from services.inbox.actions import notify, refresh_pages_of
from services.inbox.models import Notification
from services.jobs.actions import request_stop
from services.jobs.models import Job
from services.jobs.models import State as JobState
from services.offers.marks import remember_as_deleted
from services.offers.messages import DELETED_UNSENT
from services.offers.models import Trial
from services.offers.notifying import company_of
from services.offers.promises import taken_up
from services.offers.states import CLOSED, State
from services.remedies.models import RemedySearch
from services.scenarios.actions import lock_scenario
from services.scenarios.models import Scenario
from services.solves.models import Solve
from services.works.models import WorksPlan
from solver.text.message import phrase

_MOST_NAMED = 5


@transaction.atomic
def set_archived(*, user: User, scenario: Scenario, archived: bool) -> Scenario:
    """Nothing in it is lost, and links to it still work. A running solve stops, and keeps its best timetable."""
    scenario = lock_scenario(user, scenario)
    scenario.archived_at = (scenario.archived_at or timezone.now()) if archived else None
    scenario.save(update_fields=["archived_at"])
    if archived:
        _stop_jobs(scenario)
    _refresh_pages(scenario)
    return scenario


def delete_scenario(*, user: User, scenario: Scenario) -> None:
    """For good, with its versions, results, comments and ended requests. Its branches and library entries stay."""
    with transaction.atomic():
        scenario = lock_scenario(user, scenario)
        _refuse_if_needed(scenario)
        _stop_jobs(scenario)
        if not _active_jobs(scenario):
            _take_back_notifications(scenario)
            _tell_of_lost_drafts(scenario)
            _refresh_pages(scenario)
            remember_as_deleted(scenario.team, taken_up(scenario))
            scenario.delete()
            return
    # A worker needs its job's rows until it has stopped. Raised out here, so that the request to stop is committed.
    raise WrongStateError(
        phrase("A calculation for “{scenario}” is still stopping. Try again in a moment.", scenario=scenario)
    )


def _refuse_if_needed(scenario: Scenario) -> None:
    if not scenario.archived_at:
        raise WrongStateError(
            phrase("Only an archived scenario can be deleted. Archive “{scenario}” first.", scenario=scenario)
        )
    binding = scenario.requests.exclude(state__in=(State.PRIVATE, *CLOSED)).values_list("title", flat=True)
    if titles := [f"“{title}”" for title in binding]:
        named = ", ".join(titles[:_MOST_NAMED] + ["…"] * (len(titles) > _MOST_NAMED))
        raise WrongStateError(
            phrase(
                "“{scenario}” cannot be deleted, since it holds open or agreed requests: {requests}. Restore it, so "
                "that they can be refused or withdrawn.",
                scenario=scenario,
                requests=named,
            )
        )


def _active_jobs(scenario: Scenario) -> list[Job]:
    active = Q(state__in=(JobState.QUEUED, JobState.RUNNING))
    return [
        *Solve.objects.filter(active, version__scenario=scenario),
        *RemedySearch.objects.filter(active, solve__version__scenario=scenario),
        *Study.objects.filter(active, Q(before__version__scenario=scenario) | Q(scenario=scenario)),
        *Edition.objects.filter(active, dossier__scenario=scenario),
        *WorksPlan.objects.filter(active, scenario=scenario),
        *Trial.objects.filter(active, request__scenario=scenario),
    ]


def _stop_jobs(scenario: Scenario) -> None:
    for job in _active_jobs(scenario):
        request_stop(job)


def _take_back_notifications(scenario: Scenario) -> None:
    """They would lead to pages that are gone."""
    pages = [row.get_absolute_url() for rows in (scenario.threads, scenario.requests) for row in rows.only("pk")]
    leads_here = Q(path__in=pages) | Q(path__startswith=f"/scenarios/{scenario.pk}/")
    Notification.objects.filter(leads_here, membership__team=scenario.team).delete()


def _tell_of_lost_drafts(scenario: Scenario) -> None:
    """Planners may not know of an unsent draft, so it cannot stand in their way."""
    for draft in scenario.requests.filter(state=State.PRIVATE).defer("document"):
        notify(
            company_of(draft),
            kind="request",
            title=DELETED_UNSENT(request=draft.title),
            path=f"/teams/{scenario.team.slug}/requests/",
        )


def _refresh_pages(scenario: Scenario) -> None:
    refresh_pages_of(scenario.team.memberships.values_list("user", flat=True))
