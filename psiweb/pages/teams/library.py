"""A team's networks and pSIs: starting a scenario from them, and saving back."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from psiweb.api.housekeeping import library_entry
from psiweb.pages.forms import faults_shown_in, refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page, user_of
from psiweb.pages.team_frame import render_team_page
from services.intentions.selectors import visible_intentions
from services.networks.selectors import visible_networks
from services.scenarios.actions import save_intention_to_library, save_network_to_library, start_from_library
from services.scenarios.selectors import visible_scenarios
from services.teams.library import delete_entry, rename_entry
from services.teams.models import Team
from services.teams.rules import SEE_PLANS, require
from services.teams.selectors import get_team
from solver.text.message import phrase


class StartForm(forms.Form):
    name = forms.CharField(label=phrase("Name of the scenario"))

    def __init__(self, data: Any, *, user: User, team: Team) -> None:
        super().__init__(data)
        self.networks = visible_networks(user=user).filter(team=team).select_related("saved_by")
        self.intentions = visible_intentions(user=user).filter(team=team).select_related("saved_by")
        self.fields["network"] = forms.ModelChoiceField(self.networks, label=phrase("Network"), empty_label=None)
        self.fields["intention"] = forms.ModelChoiceField(
            self.intentions,
            label=phrase("Service intention"),
            empty_label=phrase("None: start without runs"),
            required=False,
        )


@login_required
def library(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    require(user, SEE_PLANS, team)
    form = StartForm(request.POST or None, user=user, team=team)
    if form.is_valid():
        with faults_shown_in(form):
            scenario = start_from_library(user=user, team=team, private=True, **form.cleaned_data)
            return redirect("pages:result", scenario.pk)
    context = {"form": form, "scenarios": visible_scenarios(user=user).filter(team=team, archived_at=None)}
    return render_team_page(request, team, "teams/library.html", context, 400 if form.errors else 200)


@require_POST
@login_required
def rename(request: HttpRequest, shelf: str, pk: int) -> HttpResponse:
    entry = library_entry(user_of(request), shelf, pk)
    with refusals_as_toasts(request):
        rename_entry(user=user_of(request), entry=entry, name=request.POST.get("name", ""))
    return redirect("pages:library", entry.team.slug)


@require_POST
@login_required
def delete(request: HttpRequest, shelf: str, pk: int) -> HttpResponse:
    entry = library_entry(user_of(request), shelf, pk)
    delete_entry(user=user_of(request), entry=entry)
    messages.success(request, phrase("Deleted “{entry}” from the library.", entry=entry.name))
    return redirect("pages:library", entry.team.slug)


@scenario_page
def save_network(frame: Frame) -> HttpResponse:
    return _save(frame, save_network_to_library, "pages:network")


@scenario_page
def save_intention(frame: Frame) -> HttpResponse:
    return _save(frame, save_intention_to_library, "pages:lines")


def _save(frame: Frame, action: Any, route: str) -> HttpResponse:
    with refusals_as_toasts(frame.request):
        entry = action(user=frame.user, scenario=frame.scenario, name=frame.request.POST.get("name", ""))
        messages.success(
            frame.request,
            phrase(
                "Saved “{entry}” to the library, as revision {revision}.", entry=entry.name, revision=entry.revision
            ),
        )
    return redirect(frame.url(route))


urlpatterns = [
    path("teams/<slug:slug>/library/", library, name="library"),
    path("library/<slug:shelf>/<int:pk>/name/", rename, name="rename-entry"),
    path("library/<slug:shelf>/<int:pk>/delete/", delete, name="delete-entry"),
    path("scenarios/<int:pk>/network/save/", require_POST(save_network), name="save-network"),
    path("scenarios/<int:pk>/lines/save/", require_POST(save_intention), name="save-intention"),
]
