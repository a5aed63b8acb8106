"""The whole product on real processes, in both ways of running."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.material import case_document
from tests.servers import PATIENCE_S, free_port, wait_until
from tests.two_operators import OBJECTIVE, two_operators


@pytest.fixture(scope="module")
def token(product):
    return product.add_member("planner")


def start_solve(product, token, document, **options):
    scenario = product.api(token, "POST", "teams/railway/scenarios/", document)
    version = product.api(token, "POST", f"scenarios/{scenario['id']}/versions/", {"message": "First"})
    return product.api(token, "POST", f"versions/{version['id']}/solves/", options)["id"]


def hear(socket, condition):
    while not condition(solve := json.loads(socket.recv(PATIENCE_S))):
        assert solve["state"] in ("queued", "running"), solve
    return solve


def has_ended(solve):
    return solve["state"] not in ("queued", "running")


def crowded_line():
    """Forty trains that all want the same hour on one track: easy to fit, and far too hard to prove best."""
    dice = random.Random(1)

    def run(number):
        first, *rest = "ABCD"[:: 1 if number % 2 else -1]
        start = {"node": first, "departure": ["02:00", "22:00"], "wanted": {"departure": f"12:{dice.randrange(60):02}"}}
        stops = [{"node": node, "trip": dice.randrange(3, 12), "dwell": [0, 20]} for node in rest]
        return {"id": f"R{number}", "stops": [start, *stops]}

    return {
        "format": "psi-scenario/1",
        "name": "Crowded line",
        "nodes": [{"id": node} for node in "ABCD"],
        "sections": [{"id": a + b, "a": a, "b": b, "tracks": 1, "headway": 2} for a, b in ("AB", "BC", "CD")],
        "runs": [run(number) for number in range(40)],
    }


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


def test_a_solve_outlives_its_worker_and_stop_keeps_the_best(product, token):
    solve = start_solve(product, token, crowded_line(), time_limit=600)
    with product.socket(token, f"/ws/solves/{solve}/") as socket:
        before = hear(socket, lambda solve: solve["timetable_revision"])
        product.child("worker").kill()
        wait_until(lambda: "The worker ended" in product.log, "the launcher to notice")
        elapsed_at_death = product.api(token, "GET", f"solves/{solve}/")["elapsed"]
        hear(socket, lambda solve: solve["elapsed"] > elapsed_at_death)
        product.api(token, "POST", f"solves/{solve}/stop/")
        after = hear(socket, has_ended)
    assert (after["state"], after["status"]) == ("stopped", "feasible")
    assert after["objective"] <= before["objective"]
    assert len(product.api(token, "GET", f"solves/{solve}/timetable/json/")["trains"]) == 40


def test_a_solve_asked_for_while_redis_is_away_is_not_lost(product, token):
    if product.redis:
        product.redis.stop()
        assert json.loads(product.request("GET", "/healthz")[1]) == {"ready": False, "missing": ["redis"]}
    solve = start_solve(product, token, two_operators())
    if product.redis:
        product.redis.start()
    with product.socket(token, f"/ws/solves/{solve}/") as socket:
        assert hear(socket, has_ended)["objective"] == OBJECTIVE


def test_a_second_start_on_the_same_data_is_refused(product):
    second = product.command("start", "--no-browser", "--port", free_port())
    assert (second.returncode, "already runs" in second.stderr) == (2, True)


def test_a_killed_launcher_leaves_no_orphans(product):
    children = [product.child("web"), product.child("worker")]
    product.launcher.kill()

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_until(lambda: all(map(is_gone, children)), "the children to leave")
