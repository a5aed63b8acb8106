"""Tries every route of routes.txt on a scenario that is private, and on one that is archived."""

import pytest

from services.lifecycle.archive import set_archived
from services.lifecycle.privacy import set_private
from services.scenarios.actions import create_scenario
from services.scenarios.models import Scenario
from tests.guards.routes import Caller, rows, undone
from tests.guards.test_routes import SLOW, over_http, stored, watching
from tests.negotiation import Talks, empty_line, wish
from tests.psiweb.test_sockets import follow, token_of

HIDDEN = 987654
OF_A_SCENARIO = {"Change", "Version", "Solve", "Result", "Remedy", "RemedySearch", "Thread", "Comment"}
OF_A_SCENARIO |= {"SavingSearch", "Dossier", "Edition"}
OF_A_REQUEST = {"PathRequest", "Offer", "Step", "DraftChange", "Trial"}
MAKES_ANOTHER = ("/branch/", "/save/", "/negotiation-example/")


@pytest.fixture
def hidden(ids, users, team):
    """The ids, with those of a scenario that was made private after the operator had begun a request in it."""
    planner, operator = users["planner"], users["operator"]
    scenario = create_scenario(user=planner, team=team, document=empty_line() | {"name": f"Scratch {HIDDEN}"})
    draft = Talks(planner, operator, None, scenario).write(operator, wish())
    set_private(user=planner, scenario=scenario, private=True)
    return ids | {"scenario": scenario.pk, "talks": scenario.pk, "private": draft.pk}


@pytest.mark.parametrize("role", ["operator", "observer"])
def test_no_route_tells_other_members_of_a_private_scenario(ids, hidden, users, role):
    call, faults = Caller(users[role]), []
    for usual, row in zip(over_http(ids), over_http(hidden), strict=True):
        if row.address in SLOW:
            continue
        with undone():
            response = call(row)
        if row.address != usual.address and response.status_code != 404:
            faults.append(f"{row} is {response.status_code}")
        if str(HIDDEN) in f"{response.getvalue()}{response.headers}":
            faults.append(f"{row} names it")
    assert faults == []


@pytest.mark.django_db(transaction=True)
def test_no_socket_tells_of_a_private_scenario(ids, hidden, operator):
    sockets = {row.address for row in rows(hidden) if row.method == "WS"} - {row.address for row in rows(ids)}
    token = token_of(operator)
    assert [follow(address, token) for address in sockets] == [None] * 3


@pytest.mark.parametrize("role", ["planner", "operator"])
def test_no_route_changes_an_archived_scenario(ids, users, role):
    for scenario in Scenario.objects.all():
        set_archived(user=users["planner"], scenario=scenario, archived=True)
    call = Caller(users[role])
    before, faults = stored(), []
    for row in over_http(ids):
        is_way_out = row.method == "DELETE" and "/scenarios/" in row.address
        if is_way_out or row.address.endswith((*MAKES_ANOTHER, f"{ids['scenario']}/delete/")) or row.address in SLOW:
            continue
        with watching(before) as changed:
            response = call(row)
            tables = set(changed()) & (OF_A_SCENARIO | OF_A_REQUEST)
        if tables and "/imports/" not in row.address:
            faults.append(f"{row} changes {tables}")
        if row.method == "GET" and str(response.status_code) != row.statuses[role]:
            faults.append(f"{row} is {response.status_code}")
    assert faults == []
