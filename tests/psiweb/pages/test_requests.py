"""The Requests screens in every state and for every role, and the example."""

import pytest
from django.contrib.auth.models import User

from services.offers import actions
from services.offers.example import SIDES, open_example
from services.offers.models import PathRequest
from services.offers.states import State
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.teams.actions import add_member
from tests.negotiation import RIVAL_RUN, rival_wish, wish
from tests.two_operators import SECRET


@pytest.mark.parametrize("state", State.values)
def test_each_side_can_open_a_request_in_each_state(client, talks, observer, state):
    row = talks.in_state(state)
    sees = {talks.operator: True, talks.planner: state != "private", observer: state == "agreed", talks.rival: False}
    for user, is_visible in sees.items():
        client.force_login(user)
        for page in ("", "figure/"):
            assert client.get(f"/requests/{row.pk}/{page}").status_code == (200 if is_visible else 404), (user, page)
        assert (row.title in client.get("/teams/railway/requests/").text) == is_visible


def test_an_operator_sees_the_network_before_anything_is_published(client, talks, observer):
    talks.taken(talks.rival, rival_wish())
    client.force_login(talks.operator)
    page = client.get(f"/scenarios/{talks.scenario.pk}/network/").text
    assert "Nothing is published" not in page
    assert SECRET not in page
    client.force_login(observer)
    assert "Nothing is published" in client.get(f"/scenarios/{talks.scenario.pk}/network/").text


def test_a_refused_objection_keeps_what_was_typed(client, talks):
    row = talks.in_state("draft_offer")
    client.force_login(talks.operator)
    response = client.post(row.get_absolute_url(), {"do": "object", "reason": "My long reason", "times": "8:7x"})
    assert response.status_code == 400
    assert all(text in response.text for text in ("My long reason", 'value="8:7x"', "R1: write a time"))
    assert PathRequest.objects.get().state == "draft_offer"


def test_a_clash_is_put_into_words_for_the_refusal(client, talks):
    talks.agreed(talks.rival, rival_wish(), {RIVAL_RUN: "08:00"})
    row = talks.taken(talks.operator, wish())
    result = talks.timetable({RIVAL_RUN: "08:00", "R1": "08:02"}).result
    result.conflicts = [{"runs": [RIVAL_RUN, "R1"], "sections": ["AB", "CD"], "time": "08:00", "missing": 1}]
    result.save()
    client.force_login(talks.planner)
    words = "R1 cannot run within the requested tolerance on A–B around 08:00. It clashes with 1 other path."
    assert words in client.get(row.get_absolute_url()).text


def test_the_example_is_seen_from_each_side_by_the_usual_rules(client, admin, team):
    client.force_login(admin)
    accounts = User.objects.count()
    inbox = client.post("/negotiation-example/").url
    titles, seen = ("lake express", "mountain service", "morning peak", "Timber", "boat train"), {}
    for side in SIDES:
        page = client.post(inbox.replace("requests", "side"), {"side": side}, follow=True).text
        seen[side] = [title for title in titles if title in page]
    assert seen == {
        "planner": ["lake express", "mountain service", "morning peak", "Timber"],
        "lake": ["lake express", "morning peak", "boat train"],
        "mountain": ["mountain service", "Timber"],
        "observer": ["lake express"],
    }
    assert client.post("/negotiation-example/", {"afresh": ""}).url == inbox
    assert (User.objects.count(), PathRequest.objects.count()) == (accounts, 5)


def test_sides_change_only_in_ones_own_example_while_alone_in_it(client, planner, operator):
    example = open_example(user=planner)
    client.force_login(operator)
    assert client.post("/negotiation-example/").status_code == 403
    for slug in ("railway", example.slug):
        assert client.post(f"/teams/{slug}/side/", {"side": "planner"}).status_code == 404
    add_member(username="operator", team_slug=example.slug, role="operator")
    client.force_login(planner)
    assert client.post(f"/teams/{example.slug}/side/", {"side": "lake"}).status_code == 404


@pytest.mark.parametrize("kind", ["connections", "turnarounds"])
def test_the_runs_of_a_request_open_with_their_links(client, talks, kind):
    stops = [{"node": "C", "departure": ["08:20", "08:40"]}, {"node": "B", "trip": 9}, {"node": "A", "trip": 7}]
    link = {"id": "back", "node": "C", "from": {"run": "R1"}, "to": {"run": "R2"}, "min": 5, "max": 15}
    back = {"id": "R2", "every": 60, "repeat": 2, "stops": stops}
    request = talks.write(talks.operator, wish(), back, **{kind: [link]})

    def shows_the_link(user):
        client.force_login(user)
        return f'id="{kind}-back"' in client.get(f"/requests/{request.pk}/runs/?run=R1").text

    assert shows_the_link(talks.operator)
    actions.submit(user=talks.operator, request=request)
    assert shows_the_link(talks.operator)
    assert shows_the_link(talks.planner)


def close_line(talks, start, end):
    closure = {"id": "works", "section": "AB", "from": start, "to": end}
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("closures", "works", None, closure)])


def test_a_path_under_a_closure_is_said_to_be_so_and_offered_again_without_its_last_train(client, api, talks):
    row = talks.agreed(talks.operator, wish(at="06:30", until="06:40", repeat=14), {"R1": "06:30"})
    close_line(talks, "19:00", "23:00")
    client.force_login(talks.operator)
    page = client.get(row.get_absolute_url()).text
    assert ("no longer allows them" in page, "stay fixed in every" in page) == (True, False)
    assert api(talks.operator)("GET", f"requests/{row.pk}/").json()["is_endangered"]
    actions.reopen(user=talks.planner, request=row, reason="Works")
    run = talks.runs["R1"]
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", "R1", run, run | {"repeat": 13})])
    talks.offer(row, {"R1": "06:30"})
    page = client.get(row.get_absolute_url()).text
    assert all(text in page for text in ("13 of 14 trains", "The 19:30 from A is left out.", "you give them up"))
    offer = api(talks.operator)("GET", f"requests/{row.pk}/").json()["offer"]
    assert (len(offer["trains"]), [(loss["repetition"], loss["departure"]) for loss in offer["losses"]]) == (
        13,
        [(14, "19:30")],
    )
    assert api(talks.operator)("POST", f"requests/{row.pk}/accept/", {"offer": offer["id"]}).json()["state"] == "agreed"


def test_a_replaced_path_is_not_called_withdrawn_and_an_ended_one_has_no_download(client, api, talks):
    first = talks.in_state("agreed")
    change = talks.agreed(talks.operator, wish(at="07:40"), {"R1": "07:40"}, replaces=first)
    client.force_login(talks.planner)
    for page in (client.get("/teams/railway/requests/").text, client.get(first.get_absolute_url()).text):
        assert ("Replaced" in page, "Withdrawn" in page, "withdrew" in page) == (True, False, False)
    call = api(talks.operator)
    assert call("GET", f"requests/{change.pk}/timetable/csv/").status_code == 200
    actions.withdraw(user=talks.operator, request=change)
    assert [call("GET", f"requests/{row.pk}/timetable/csv/").status_code for row in (first, change)] == [409, 409]
    assert [call("GET", f"requests/{row.pk}/").json()["is_replaced"] for row in (first, change)] == [True, False]
    assert 'id="downloads"' not in client.get(change.get_absolute_url()).text
