"""Renaming, copying, opening, archiving and deleting a scenario, and taking a network from the library into it."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from psiweb.pages.forms import refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page
from psiweb.refusals import own_address
from services.lifecycle.archive import delete_scenario, set_archived
from services.lifecycle.privacy import set_private
from services.networks.selectors import visible_networks
from services.scenarios.housekeeping import copy_scenario, preview_network, rename_scenario, take_network
from services.teams.rules import EDIT_PLANS, require
from solver.text.message import phrase


@scenario_page
def rename(frame: Frame) -> HttpResponse:
    with refusals_as_toasts(frame.request):
        rename_scenario(user=frame.user, scenario=frame.scenario, name=frame.request.POST.get("name", ""))
    return _back(frame)


@scenario_page
def copy(frame: Frame) -> HttpResponse:
    with refusals_as_toasts(frame.request):
        name = frame.request.POST.get("name", "")
        made = copy_scenario(user=frame.user, scenario=frame.scenario, name=name, private=True)
        messages.success(frame.request, phrase("Made “{made}”.", made=made))
    return _back(frame)


@scenario_page
def archive(frame: Frame, archived: bool) -> HttpResponse:
    set_archived(user=frame.user, scenario=frame.scenario, archived=archived)
    messages.success(
        frame.request,
        phrase("Archived “{scenario}”.", scenario=frame.scenario)
        if archived
        else phrase("Restored “{scenario}”.", scenario=frame.scenario),
    )
    return _back(frame)


@scenario_page
def delete(frame: Frame) -> HttpResponse:
    with refusals_as_toasts(frame.request):
        delete_scenario(user=frame.user, scenario=frame.scenario)
        messages.success(frame.request, phrase("Deleted “{scenario}”.", scenario=frame.scenario))
    return _back(frame)


@scenario_page
def privacy(frame: Frame, private: bool) -> HttpResponse:
    with refusals_as_toasts(frame.request):
        name = set_private(user=frame.user, scenario=frame.scenario, private=private).name
        messages.success(
            frame.request,
            phrase("“{name}” is private.", name=name)
            if private
            else phrase("“{name}” is open for requests.", name=name),
        )
    return _back(frame)


@scenario_page
def take(frame: Frame) -> HttpResponse:
    """By default the network that the scenario came from."""
    user, scenario, request = frame.user, frame.scenario, frame.request
    require(user, EDIT_PLANS, scenario.team)
    networks = {str(each.pk): each for each in visible_networks(user=user).filter(team=scenario.team)}
    network = networks.get(request.GET.get("network") or str(scenario.network_id or next(iter(networks), "")))
    if network and request.method == "POST":
        with refusals_as_toasts(request):
            take_network(user=user, scenario=scenario, network=network, seen=request.POST.get("seen", ""))
            messages.success(
                request,
                phrase(
                    "The scenario now has the network “{network}”, revision {revision}.",
                    network=network,
                    revision=network.revision,
                ),
            )
            return redirect(frame.url("pages:network"))
        return redirect(frame.url("pages:take-network", network=network.pk))
    takeover = preview_network(user=user, scenario=scenario, network=network) if network else None
    context = {"networks": networks.values(), "network": network, "takeover": takeover}
    return frame.render("scenarios/take_network.html", context)


def _back(frame: Frame) -> HttpResponse:
    """To the page that the form names, or else to the team's scenarios."""
    back = own_address(frame.request, frame.request.POST.get("back", ""))
    return HttpResponseRedirect(back) if back else redirect("pages:team", frame.scenario.team.slug)


urlpatterns = [
    path("scenarios/<int:pk>/name/", require_POST(rename), name="rename-scenario"),
    path("scenarios/<int:pk>/copy/", require_POST(copy), name="copy-scenario"),
    path("scenarios/<int:pk>/archive/", require_POST(archive), {"archived": True}, name="archive-scenario"),
    path("scenarios/<int:pk>/restore/", require_POST(archive), {"archived": False}, name="restore-scenario"),
    path("scenarios/<int:pk>/delete/", require_POST(delete), name="delete-scenario"),
    path("scenarios/<int:pk>/open/", require_POST(privacy), {"private": False}, name="open-scenario"),
    path("scenarios/<int:pk>/make-private/", require_POST(privacy), {"private": True}, name="hide-scenario"),
    path("scenarios/<int:pk>/network/take/", take, name="take-network"),
]
