"""The team's unit costs and rates, a tab of its library."""

from dataclasses import asdict
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme

from psiweb.pages.forms import faults_shown_in
from psiweb.pages.frame import user_of
from psiweb.pages.team_frame import render_team_page
from services.teams.rates import rates_of, set_rates
from services.teams.selectors import get_team
from solver.analysis.rates import RATES, Rates
from solver.text.message import phrase
from solver.text.words import plain


class RatesForm(forms.Form):
    """A field that is left empty has its default."""

    currency = forms.CharField(
        label=phrase("Currency"),
        required=False,
        empty_value=None,
        help_text=phrase("Changing it converts nothing."),
        widget=forms.TextInput({"placeholder": Rates.currency}),
    )

    def __init__(self, data: Any, rates: Rates) -> None:
        own = {name: plain(value) for name, value in asdict(rates).items() if value != getattr(Rates, name)}
        super().__init__(data, initial=own)
        for name, rate in RATES.items():
            widget = forms.NumberInput({"placeholder": getattr(Rates, name)})
            self.fields[name] = forms.FloatField(
                label=rate.label, help_text=rates.unit_of(name), required=False, widget=widget
            )

    @property
    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        by_group = groupby(RATES, key=lambda name: RATES[name].group)
        return [(group, [self[name] for name in names]) for group, names in by_group]


@login_required
def rates(request: HttpRequest, slug: str) -> HttpResponse:
    """With `next`, saving leads back to the page that the planner came from."""
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    form = RatesForm(request.POST or None, rates_of(user=user, team=team))
    if form.is_valid():
        with faults_shown_in(form):
            set_rates(user=user, team=team, changes=form.cleaned_data)
            messages.success(request, phrase("The rates are saved."))
            back = request.GET.get("next", "")
            return redirect(back if back[:1] == "/" and url_has_allowed_host_and_scheme(back, None) else request.path)
    return render_team_page(request, team, "teams/rates.html", {"form": form}, 400 if form.errors else 200)


urlpatterns = [path("teams/<slug:slug>/rates/", rates, name="rates")]
