"""The Station screen's platforms, and those of an offer, as each role sees them."""

from django.db import transaction

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.scenarios.actions import create_scenario
from tests.negotiation import RIVAL_RUN, rival_wish, wish
from tests.solver.editing.test_station_work import hub, turning_hub
from tests.two_operators import SECRET


def test_a_hub_counts_its_tracks_as_if_the_trains_turned(client, planner, team):
    scenario = create_scenario(user=planner, team=team, document=hub(tracks=2))
    client.force_login(planner)
    page = client.get(f"/scenarios/{scenario.pk}/station/?station=H&tab=tracks").text
    assert all(text in page for text in ("3 tracks needed", "as if they turned", "Adopt here"))


def test_the_chart_shows_the_hours_asked_for_and_tries_a_move(client, planner, team):
    scenario = create_scenario(user=planner, team=team, document=turning_hub())
    client.force_login(planner)
    address = f"/scenarios/{scenario.pk}/station/"
    assert client.get(f"{address}?station=H&tab=tracks&from=08:00&to=09:00").text.count("data-stay=") == 3
    tried = client.get(f"{address}trial/?run=A in&repetition=1&position=1&platform=2").json()
    assert (tried["train"]["count"], tried["run"]["count"]) == (1, 3)
    assert client.get(f"{address}trial/?run=A in&repetition=1&position=1&platform=9").status_code == 404


def test_an_operator_sees_the_platform_of_the_offer_but_not_whose_the_other_is(client, talks):
    with transaction.atomic():
        for name in ("North", "South"):
            draft = WorkingCopy(talks.planner, talks.scenario.pk, locked=True)
            perform_on(draft, "add_platform", {"station": "A", "name": name})
    talks.agreed(talks.rival, rival_wish(), {RIVAL_RUN: "08:00"})
    asked = wish()
    asked["stops"][0]["platforms"] = ["South"]
    request = talks.taken(talks.operator, asked)
    talks.offer(request, {RIVAL_RUN: "08:00", "R1": "08:02"})
    client.force_login(talks.operator)
    page = client.get(request.get_absolute_url()).text
    assert "<td>South</td>" in page
    assert SECRET not in page
