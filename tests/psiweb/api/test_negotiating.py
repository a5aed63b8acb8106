"""Every state, action and role; and what the API says of requests and offers."""

import pytest
from django.db import transaction

from psiweb.api import negotiating
from services.offers import actions
from services.offers.models import PathRequest, Step, Trial
from services.offers.states import State
from services.scenarios.models import Scenario
from tests.negotiation import RIVAL_RUN, rival_wish, wish
from tests.two_operators import SECRET
from tests.worker import work

BODY = {"title": "Morning", "runs": [wish()]}
# Action: who may, and from which state it leads to which.
TABLE = {
    "submit": ("operator", {"private": "submitted"}),
    "take": ("planner", {"submitted": "elaboration"}),
    "return": ("planner", {"submitted": "private"}),
    "offer": ("planner", {"elaboration": "draft_offer", "observations": "draft_offer"}),
    "refuse": ("planner", {"elaboration": "rejected", "observations": "rejected"}),
    "object": ("operator", {"draft_offer": "observations"}),
    "answer": ("planner", {"observations": "observations"}),
    "confirm": ("planner", {"draft_offer": "final_offer"}),
    "accept": ("operator", {"draft_offer": "agreed", "final_offer": "agreed"}),
    "decline": ("operator", {"final_offer": "rejected"}),
    "reopen": ("planner", {"agreed": "elaboration"}),
    "withdraw": (
        "operator",
        dict.fromkeys(
            ("submitted", "elaboration", "draft_offer", "observations", "final_offer", "agreed"), "withdrawn"
        ),
    ),
}
ROLES = ("operator", "planner", "admin", "observer", "rival", "outsider")


def sees(role, state):
    return {
        "operator": True,
        "planner": state != "private",
        "admin": state != "private",
        "observer": state == "agreed",
    }.get(role, False)


def stored():
    return [list(model.objects.values()) for model in (PathRequest, Step, Scenario)]


@pytest.mark.parametrize("state", State.values)
def test_every_state_action_and_role(request, api, talks, state):
    row = talks.in_state(state)
    solve = talks.timetable({"R1": "08:02"} if talks.runs else {})
    bodies = {"offer": {"solve": solve.pk}, "accept": {"offer": row.offer_id or 1}}
    calls, before = {role: api(request.getfixturevalue(role)) for role in ROLES}, stored()
    for role, call in calls.items():
        assert call("GET", f"requests/{row.pk}/").status_code == (200 if sees(role, state) else 404), role
        for action, (actor, moves) in TABLE.items():
            expected = 404 if not sees(role, state) else 403 if role != actor else 200 if state in moves else 409
            with transaction.atomic():
                response = call("POST", f"requests/{row.pk}/{action}/", {"reason": "Why"} | bodies.get(action, {}))
                assert response.status_code == expected, (role, action, response.json())
                if expected == 200:
                    step = response.json()["log"][-1]
                    assert response.json()["state"] == PathRequest.objects.get().state == moves[state]
                    assert (step["action"], step["author"], step["reason"]) == (action, role, "Why")
                else:
                    assert stored() == before
                transaction.set_rollback(True)
    assert {pattern.name for pattern in negotiating.urlpatterns} == {f"{action}_request" for action in TABLE}


def test_an_offer_shows_own_trains_and_a_rival_only_where_they_meet(api, talks):
    talks.taken(talks.rival, rival_wish("R1"))
    row = talks.offer(talks.taken(talks.operator, wish("R1")), {"R1": "08:00", "R1 (Lakeside)": "08:02"})
    answer = api(talks.operator)("GET", f"requests/{row.pk}/").json()
    offer = answer["offer"]
    assert [(train["run"], train["stops"][0]["departure"]) for train in offer["trains"]] == [
        ("R1", "08:02:00"),
        ("R1", "09:02:00"),
    ]
    assert offer["others"][0]["stops"] == [
        {"node": "A", "arrival": None, "departure": "08:00:00"},
        {"node": "B", "arrival": "08:07:00", "departure": "08:08:00"},
        {"node": "C", "arrival": "08:17:00", "departure": None},
    ]
    [shift] = offer["shifts"]
    assert (shift["minutes"], shift["is_large"]) == (2, False)
    assert shift["reasons"] == ["The 08:02 R1 leaves A 2 min later than wanted, to follow another train on A–B."]
    assert not any(trace in str(answer) for trace in (SECRET, "(Lakeside)"))


def test_an_observer_learns_the_agreed_times_and_nothing_of_the_talks(api, talks, observer):
    talks.taken(talks.rival, rival_wish())
    row = talks.agreed(talks.operator, wish(), {RIVAL_RUN: "08:00", "R1": "08:02"})
    answer = api(observer)("GET", f"requests/{row.pk}/").json()
    assert len(answer["offer"]["trains"]) == 2
    assert (answer["offer"]["others"], answer["offer"]["shifts"], answer["log"], "runs" in answer) == (
        [],
        [],
        [],
        False,
    )


def test_a_link_to_a_rivals_run_is_refused_like_one_to_no_run(api, talks):
    talks.agreed(talks.rival, rival_wish("IC 1"), {"IC 1": "08:00"})

    def fault(run):
        link = {"node": "C", "from": {"run": "R1"}, "to": {"run": run}, "max": 30}
        response = api(talks.operator)(
            "POST", f"scenarios/{talks.scenario.pk}/requests/", BODY | {"connections": [link]}
        )
        assert response.status_code == 400
        return response.json()["detail"].replace(run, "…")

    assert fault("IC 1") == fault("IC 2")


def test_the_server_says_whose_run_it_is(api, talks):
    body = {"title": "Mine", "runs": [wish(operator=f"{SECRET} rail", pinned=True)]}
    [run] = api(talks.operator)("POST", f"scenarios/{talks.scenario.pk}/requests/", body).json()["runs"]
    assert (run["operator"], "pinned" in run) == ("Lakeside", False)


@pytest.mark.parametrize(
    "change", [{"runs": []}, {"runs": 3}, {"runs": [7, {"id": []}]}, {"title": " "}, {"connections": [{"to": 1}]}]
)
def test_a_faulty_request_is_refused(api, talks, change):
    response = api(talks.operator)("POST", f"scenarios/{talks.scenario.pk}/requests/", BODY | change)
    assert (response.status_code, PathRequest.objects.count()) == (400, 0)


def test_an_objection_needs_a_reason_and_a_new_offer_supersedes_the_old(api, talks):
    row, call = talks.in_state("draft_offer"), api(talks.operator)
    first = call("GET", f"requests/{row.pk}/").json()["offer"]
    assert call("POST", f"requests/{row.pk}/object/", {"reason": " "}).status_code == 400
    call("POST", f"requests/{row.pk}/object/", {"reason": "Later", "times": [{"run": "R1", "arrival": "08:32"}]})
    # 08:32 at C is 15 minutes after the requested 08:17, so the slot at A grows by as much.
    stops = talks.runs["R1"]["stops"]
    assert (stops[0]["departure"], stops[2]["wanted"]) == (["08:00", "08:25"], {"arrival": "08:32"})
    solve = talks.timetable({"R1": "08:15"})
    second = api(talks.planner)("POST", f"requests/{row.pk}/offer/", {"solve": solve.pk, "final": True}).json()["offer"]
    assert second["shifts"][0]["is_large"]
    assert call("GET", f"requests/{row.pk}/offers/1/").json() == first
    assert call("POST", f"requests/{row.pk}/accept/", {"offer": first["id"]}).status_code == 409
    assert call("POST", f"requests/{row.pk}/accept/", {"offer": second["id"]}).json()["state"] == "agreed"


def test_a_draft_is_confirmed_only_after_its_deadline(api, talks):
    row, call = talks.in_state("elaboration"), api(talks.planner)
    body = {"solve": talks.timetable({"R1": "08:00"}).pk, "comment_until": "2999-01-31"}
    assert call("POST", f"requests/{row.pk}/offer/", body | {"final": True}).status_code == 409
    assert call("POST", f"requests/{row.pk}/offer/", body).json()["due_at"] == "2999-01-31T23:59:59Z"
    assert call("POST", f"requests/{row.pk}/confirm/").status_code == 409


@pytest.mark.django_db(transaction=True)
def test_would_this_fit_counts_promised_paths_and_no_other_request(api, talks):
    talks.agreed(talks.rival, rival_wish(), {RIVAL_RUN: "08:00"})
    actions.submit(user=talks.rival, request=talks.write(talks.rival, wish("later", "08:02", "08:02")))
    call = api(talks.operator)

    def trial(until):
        row = talks.write(talks.operator, wish(until=until))
        call("POST", f"requests/{row.pk}/fit/")
        work(Trial.objects.get(request=row))
        return call("GET", f"requests/{row.pk}/fit/").json()

    fitting, tight = trial("08:10"), trial("08:01")
    assert fitting["trains"][0]["stops"][0]["departure"] == "08:02:00"
    assert fitting["gaps"] == {"R1": {"reach": 30, "free": [[-30, -2], [2, 30]]}}
    assert (tight["status"], tight["trains"]) == ("infeasible", None)
    assert "1 other path" in tight["clashes"][0]
    assert SECRET not in str([fitting, tight])
