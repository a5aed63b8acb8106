"""Money, and what a branch was built with."""

from typing import Any

from django import template

from psiweb.pages.frame import Frame
from services.remedies.built import built_in
from services.scenarios.models import Version
from services.teams.rates import rates_of
from solver.analysis.rates import Rates

register = template.Library()


@register.simple_tag
def millions(rates: Rates, amount: float) -> str:
    return rates.millions(amount)


@register.inclusion_tag("scenarios/result/built.html")
def built_for(frame: Frame) -> dict[str, Any]:
    if not (frame.plans and (built := built_in(frame.draft.document))):
        return {}
    parents = Version.objects.filter(children__scenario=frame.scenario).exclude(scenario=frame.scenario)
    return {
        "built": built,
        "total": sum(one.cost for one in built),
        "rates": rates_of(user=frame.user, team=frame.scenario.team),
        "origin": parents.values_list("scenario", flat=True).first(),
        "scenario": frame.scenario.pk,
    }
