"""Input past a limit is refused in words, by processes that have too little memory and time to take it."""

import json
import subprocess
import sys
from itertools import repeat

import pytest

from tests.guards.excess import CASES, MB, cap_memory
from tests.material import ROOT
from tests.servers import wait_until
from tests.two_operators import two_operators

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")


def test_each_reader_refuses_what_is_past_a_limit():
    done = subprocess.run([sys.executable, "-m", "tests.guards.excess"], cwd=ROOT, capture_output=True, text=True)
    outcomes = dict(map(json.loads, done.stdout.splitlines()))
    unrefused = {name: outcomes.get(name) for name, (*_, words) in CASES.items() if words not in outcomes.get(name, "")}
    assert (unrefused, done.stderr) == ({}, "")


@pytest.fixture(scope="module")
def send(one_machine):
    """Sends to a web process whose memory is capped, and gives the status with the text of the answer."""
    token = one_machine.add_member("planner")
    one_machine.api(token, "POST", "teams/railway/scenarios/", two_operators())
    cap_memory(one_machine.child("web"))

    def send(method, path, body=None, length=None):
        headers = {"Authorization": f"Token {token}", "If-Match": '"1"'}
        status, text = one_machine.request(method, path, body, headers | ({"Content-Length": length} if length else {}))
        return f"{status} {text.decode()}"

    return send


FILE_ROUTES = [
    ("POST", "/api/v1/teams/railway/scenarios/"),
    ("PUT", "/api/v1/scenarios/1/document/"),
    ("POST", "/api/v1/scenarios/1/changes/"),
]
UPLOADS = [("POST", "/teams/railway/upload/"), ("POST", "/api/v1/teams/railway/imports/")]


def test_a_large_request_is_refused_before_it_is_sent(send):
    for method, path in [*FILE_ROUTES, *UPLOADS]:
        assert send(method, path, length=10**12).startswith(
            '413 {"detail": "The request is larger than the limit of 256'
        )
    for path in ("/accounts/login/", "/api/v1/scenarios/1/operations/", "/api/v1/scenarios/1/requests/", "/nothing"):
        assert send("POST", path, length=4 * MB + 1).startswith(
            '413 {"detail": "The request is larger than the limit of 4'
        )


def test_a_request_that_names_no_length_is_cut_off(send):
    assert send("POST", "/accounts/login/", repeat(bytes(MB), 5)).startswith("413")


def test_each_route_that_takes_a_document_refuses_what_is_past_a_limit(send):
    for name in ("a large scenario", "deep JSON", "many values"):
        _, make, words = CASES[name]
        for method, path in FILE_ROUTES if name == "deep JSON" else FILE_ROUTES[:1]:
            answer = send(method, path, make())
            assert answer.startswith("400")
            assert words in answer
    assert "nested deeper" in send("POST", "/api/v1/scenarios/1/operations/", b"[" * MB)


def test_an_upload_that_swells_is_refused_by_the_worker(send):
    _, make, words = CASES["a zip that swells"]
    assert send(*UPLOADS[1], make()).startswith("202")
    wait_until(lambda: words in send("GET", "/api/v1/imports/1/"), "the refusal")
