"""A team's unit costs and rates. Only those that it has set are stored, so the others follow the defaults."""

from collections.abc import Mapping
from dataclasses import asdict

from django.contrib.auth.models import User
from django.db import transaction

from services.teams.models import Team
from services.teams.rules import SEE_PLANS, SET_RATES, require
from solver.analysis.rates import Rates


def rates_of(*, user: User, team: Team) -> Rates:
    require(user, SEE_PLANS, team)
    return Rates(**Team.objects.values_list("rates", flat=True).get(pk=team.pk))


@transaction.atomic
def set_rates(*, user: User, team: Team, changes: Mapping[str, float | str | None]) -> Rates:
    """None brings a default back. Measures that have a price already keep it."""
    require(user, SET_RATES, team)
    team = Team.objects.select_for_update(no_key=True).get(pk=team.pk)
    rates = Rates(**{name: value for name, value in {**team.rates, **changes}.items() if value is not None})
    team.rates = {name: value for name, value in asdict(rates).items() if value != getattr(Rates, name)}
    team.save(update_fields=["rates"])
    return rates
