"""Schemathesis makes requests from the API's own schema, valid and invalid. None may be a fault of the server."""

import json
from urllib.parse import urlencode

import schemathesis
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode

from tests.guards.mutation import ROUNDS, Crashes
from tests.guards.routes import Caller, rows, undone


def test_requests_made_from_the_schema(ids, users):
    """Each takes its address from routes.txt, so that it gets past the 404. A round tries every sixth operation."""
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(SchemaGenerator().get_schema(public=True))))
    callers = {role: Caller(users[role]) for role in ("planner", "operator", "admin")}
    crashes, statuses = Crashes(), set()
    tried = {}
    for row in rows(ids):
        operation = row.is_api and schema.find_operation_by_path(row.method, row.address.partition("?")[0])
        if operation and (operation.body or operation.query):
            tried.setdefault(operation.label, (operation, row))

    def fuzz(operation, row):
        @settings(
            max_examples=5 * ROUNDS,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy() | operation.as_strategy(generation_mode=GenerationMode.NEGATIVE))
        def send(case):
            body = json.dumps(case.body, default=str) if operation.body else ""
            query = urlencode(case.query or {}, doseq=True, errors="replace")
            asked = row._replace(address=f"{row.address.partition('?')[0]}?{query}", body=body)
            with crashes.noting((str(asked), body)), undone():
                statuses.add(callers[min(callers, key=row.statuses.get)](asked).status_code)

        send()

    for operation, row in list(tried.values())[:: max(6 // ROUNDS, 1)]:
        fuzz(operation, row)
    assert not crashes, str(crashes)
    assert {200, 400} <= statuses
