"""Two steps of a negotiation at the same instant, against the real product on SQLite and on PostgreSQL."""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest

from tests.negotiation import empty_line, wish
from tests.servers import wait_until

ROUNDS = 3


@pytest.fixture(scope="module")
def tokens(product):
    return {name: product.add_member(name, name.partition("-")[0]) for name in ("planner", "operator-1", "operator-2")}


@pytest.fixture
def call(product, tokens):
    return lambda who, *arguments: product.api(tokens[who], *arguments)


@pytest.fixture
def at_once(product, tokens):
    def post(barrier, step):
        who, route, body = step
        barrier.wait()
        return product.request("POST", f"/api/v1/{route}", json.dumps(body), {"Authorization": f"Token {tokens[who]}"})[
            0
        ]

    def statuses(*steps):
        with ThreadPoolExecutor(len(steps)) as pool:
            return list(pool.map(partial(post, Barrier(len(steps))), steps))

    return statuses


def solved_alone(call, scenario, who):
    """A request that wants 08:00, and a solve that grants it. Its run is then taken out again, to make room."""
    request = call(who, "POST", f"scenarios/{scenario}/requests/", {"title": "Morning", "runs": [wish(who)]})["id"]
    call(who, "POST", f"requests/{request}/submit/")
    call("planner", "POST", f"requests/{request}/take/")
    solve = call("planner", "POST", f"scenarios/{scenario}/solves/")["id"]
    wait_until(lambda: call("planner", "GET", f"solves/{solve}/")["state"] == "finished", "the solve", 300)
    call(
        "planner",
        "POST",
        f"scenarios/{scenario}/operations/",
        {"operation": "remove", "arguments": {"kind": "runs", "id": who}},
    )
    return who, f"requests/{request}/", solve


def test_of_two_steps_that_exclude_each_other_exactly_one_happens(call, at_once):
    for _ in range(ROUNDS):
        scenario = call("planner", "POST", "teams/railway/scenarios/", empty_line())["id"]
        rivals = [solved_alone(call, scenario, who) for who in ("operator-1", "operator-2")]

        offers = at_once(*(("planner", f"{route}offer/", {"solve": solve}) for _, route, solve in rivals))
        assert sorted(offers) == [200, 409]

        who, route, _ = rivals[offers.index(200)]
        offer = call(who, "GET", route)["offer"]["id"]
        answers = at_once((who, f"{route}accept/", {"offer": offer}), (who, f"{route}object/", {"reason": "No"}))
        request = call(who, "GET", route)
        [run] = call("planner", "GET", f"scenarios/{scenario}/document/")["runs"]
        outcome = (answers, request["state"], run["stops"][0]["departure"][1], len(request["log"]))
        assert outcome in (([200, 409], "agreed", "08:00", 4), ([409, 200], "observations", "08:10", 4))
