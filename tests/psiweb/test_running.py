"""The whole product on real processes, in both ways of running."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.material import case_document
from tests.solving import has_ended, hear, start_solve
from tests.two_operators import OBJECTIVE, two_operators


@pytest.fixture(scope="module")
def token(product):
    return product.add_member("planner")


def test_a_solve_reaches_every_socket_and_can_be_downloaded(product, token):
    solve = start_solve(product, token, two_operators())
    with product.socket(token, f"/ws/solves/{solve}/") as one, product.socket(token, f"/ws/solves/{solve}/") as two:
        last = hear(one, has_ended)
        assert last == hear(two, has_ended) == product.api(token, "GET", f"solves/{solve}/")
    assert (last["state"], last["status"], last["objective"]) == ("finished", "optimal", OBJECTIVE)
    assert len(product.api(token, "GET", f"solves/{solve}/timetable/json/")["trains"]) == 4


def test_an_infeasible_solve_finishes_with_its_conflict(product, token):
    with product.socket(token, f"/ws/solves/{start_solve(product, token, case_document('empty-slot'))}/") as socket:
        last = hear(socket, has_ended)
    assert (last["state"], last["status"], last["objective"], last["bound"]) == ("finished", "infeasible", None, None)
    assert last["conflict"]["reasons"]


def test_a_document_comes_back_as_it_was_given(product, token):
    document = {"meta": {"zz": 1, "a": [1.0, None, "ü"]}} | two_operators()
    scenario = product.api(token, "POST", "teams/railway/scenarios/", document)
    assert json.dumps(product.api(token, "GET", f"scenarios/{scenario['id']}/document/")) == json.dumps(document)


def test_of_simultaneous_writes_all_to_different_elements_land_and_one_to_the_same(product, token):
    route = f"scenarios/{product.api(token, 'POST', 'teams/railway/scenarios/', two_operators())['id']}/"

    def add_node(name):
        edit = {"kind": "nodes", "id": name, "before": None, "after": {"id": name}}
        headers = {"Authorization": f"Token {token}"}
        return product.request("POST", f"/api/v1/{route}changes/", json.dumps({"edits": [edit]}), headers)[0]

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(add_node, "DEFGHHHH")) == [200] * 5 + [409] * 3
    assert sorted(node["id"] for node in product.api(token, "GET", f"{route}document/")["nodes"]) == list("ABCDEFGH")
