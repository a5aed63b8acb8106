"""The dialog that clears old automatic versions, and sets the team's rule for that."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect

from psiweb.pages.frame import Frame, scenario_page
from services.lifecycle.clearing import MOST_DAYS, clear_history, clearing_rule, preview_clearing, set_clearing_rule
from services.teams.rules import SEE_PLANS, SET_CLEARING_RULE, may, require
from solver.text.message import phrase

USUAL_DAYS = 30


class ClearingForm(forms.Form):
    days = forms.IntegerField(min_value=0, max_value=MOST_DAYS)
    is_rule = forms.BooleanField(required=False)


def clearing_dialog(frame: Frame) -> dict[str, Any]:
    """The context of scenarios/clearing.html."""
    rule = clearing_rule(user=frame.user, team=frame.scenario.team)
    sets_rule = may(frame.user, SET_CLEARING_RULE, frame.scenario.team)
    return {"clearing": {"rule": rule, "days": rule or USUAL_DAYS, "most_days": MOST_DAYS, "sets_rule": sets_rule}}


@scenario_page
def clear(frame: Frame) -> HttpResponse:
    """A GET says what would go."""
    request, user, scenario = frame.request, frame.user, frame.scenario
    require(user, SEE_PLANS, scenario.team)
    form = ClearingForm(request.POST if request.method == "POST" else request.GET)
    days = form.cleaned_data["days"] if form.is_valid() else None
    if request.method != "POST":
        going = None if days is None else preview_clearing(user=user, scenario=scenario, days=days)
        return frame.render("scenarios/clearing_count.html", {"going": going})
    if days is None or (form.cleaned_data["is_rule"] and not days):
        messages.error(request, phrase("Nothing was cleared. Give a number of days, and for a rule at least 1."))
    else:
        with transaction.atomic():
            cleared = clear_history(user=user, scenario=scenario, days=days)
            if may(user, SET_CLEARING_RULE, scenario.team):
                set_clearing_rule(user=user, team=scenario.team, days=days if form.cleaned_data["is_rule"] else None)
        versions, results = len(cleared.versions), len(cleared.solves)
        told = phrase("Versions cleared: {versions}. Results cleared: {results}.", versions=versions, results=results)
        messages.success(request, told)
    return redirect(frame.url("pages:versions", solve=None))
