"""Choosing whether members other than planners know of a scenario."""

from django.contrib.auth.models import User
from django.db import transaction

from services.errors import WrongStateError
from services.inbox.actions import refresh_pages_of
from services.offers.states import State
from services.scenarios.actions import lock_scenario
from services.scenarios.housekeeping import open_scenario
from services.scenarios.models import Scenario
from services.solves.selectors import solves_of
from solver.text.message import phrase


@transaction.atomic
def set_private(*, user: User, scenario: Scenario, private: bool) -> Scenario:
    """Operators' unsent drafts are hidden with the scenario, and come back when it is opened again."""
    scenario = _hide(user, scenario) if private else open_scenario(user=user, scenario=scenario)
    refresh_pages_of(scenario.team.memberships.values_list("user", flat=True))
    return scenario


def _hide(user: User, scenario: Scenario) -> Scenario:
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    if scenario.requests.exclude(state=State.PRIVATE).exists():
        raise WrongStateError(
            phrase(
                "“{scenario}” cannot be made private, since operators have submitted requests in it.", scenario=scenario
            )
        )
    if solves_of(user=user, scenario=scenario).exclude(published_at=None).exists():
        raise WrongStateError(
            phrase("“{scenario}” cannot be made private while one of its timetables is published.", scenario=scenario)
        )
    scenario.is_private = True
    scenario.save(update_fields=["is_private"])
    return scenario
