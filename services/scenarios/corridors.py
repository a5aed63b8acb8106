"""The corridor that each user last chose in a scenario."""

from collections.abc import Sequence

from django.contrib.auth.models import User

from services.fields import storable
from services.scenarios.models import LastCorridor, Scenario
from services.scenarios.selectors import get_scenario
from solver.model import limits
from solver.model.errors import BadInputError
from solver.text.message import phrase


def remember_corridor(*, user: User, scenario: Scenario, key: str, via: Sequence[str]) -> None:
    """It is the user's own and changes nothing in the scenario, so any member may, and in an archived one too."""
    if len(via) > limits.ENTRIES or any(len(text) > 2 * limits.TEXT_LENGTH for text in (key, *via)):
        raise BadInputError.at("corridor", phrase("is too long to be one of this scenario"))
    choice = {"key": storable(key), "via": list(via)}
    LastCorridor.objects.update_or_create(user=user, scenario=get_scenario(user=user, pk=scenario.pk), defaults=choice)


def last_corridor(*, user: User, scenario: Scenario) -> LastCorridor | None:
    return LastCorridor.objects.filter(user=user, scenario=scenario).first()
