"""Whatever a member sends, the answer is no fault of the server."""

import json
from random import Random
from urllib.parse import urlencode

import pytest

from tests.guards.mutation import ROUNDS, TEXTS, Crashes, mutated_json
from tests.guards.routes import Caller, rows, undone

PARAMETERS = (
    *("day", "solve", "run", "corridor", "via", "from", "to", "hour", "station", "line", "operator", "page", "chosen"),
    *("limit", "offset", "repetition", "by", "start", "end", "offer", "before", "after", "download", "network"),
    *("about", "period", "step", "part", "paper", "start_date", "end_date", "timezone", "show", "train", "delay"),
    *("date", "seed", "all", "boxes", "category", "clash", "failure", "keep", "next", "q", "remedy", "tab", "table"),
)
SAME_FOR_ANY_INPUT = ("/api/v1/schema/", "/negotiation-example/")


def spoilt(random, row):
    if row.method == "GET":
        query = urlencode({name: random.choice(TEXTS) for name in random.sample(PARAMETERS, 1 if row.is_api else 4)})
        return row._replace(address=f"{row.address}{'&' if '?' in row.address else '?'}{query}")
    if row.is_api:
        return row._replace(body=json.dumps(mutated_json(random, json.loads(row.body))))
    return row._replace(body=row.body | {random.choice(list(row.body)): random.choice(TEXTS)})


@pytest.mark.parametrize("part", ["pages", "api"])
def test_spoilt_forms_bodies_and_queries(ids, users, part):
    callers = {role: Caller(users[role]) for role in ("planner", "operator", "admin")}
    crashes, statuses = Crashes(), set()
    for number, row in enumerate(rows(ids)):
        has_input = row.method == "GET" or (row.body and not isinstance(row.body, bytes))
        if row.is_api == (part == "api") and has_input and row.address not in SAME_FOR_ANY_INPUT:
            role = min(callers, key=row.statuses.get)
            for seed in range(ROUNDS * (1 if row.method == "GET" else 3)):
                asked = spoilt(Random(f"{number} {seed}"), row)
                with crashes.noting((str(asked), asked.body)), undone():
                    statuses.add(callers[role](asked).status_code)
    assert not crashes, str(crashes)
    assert {200, 400} <= statuses
