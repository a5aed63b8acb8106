"""Faults, on real processes. Nothing confirmed is lost, solves go on by themselves, and the user is told."""

import json
from contextlib import suppress

import psutil
import psycopg
import pytest
from django.db.utils import ConnectionHandler

from psiweb.environment import database
from services.jobs.outage import drop_locks_if_frozen
from tests.product import WAYS, running_product
from tests.servers import free_port, wait_until
from tests.solving import expect_to_go_on, has_ended, hear, hungry_line, solve_under_way, start_solve
from tests.two_operators import OBJECTIVE, two_operators

SETTINGS = {"PSIWEB_LOST_AFTER_S": "8", "PSIWEB_JOB_MEMORY_MB": "300"}
on_one_machine = pytest.mark.parametrize("product", ["one-machine"], indirect=True)
on_servers = pytest.mark.parametrize("product", ["servers"], indirect=True)


@pytest.fixture(scope="module")
def installations(tmp_path_factory):
    """One for each way of running, shared by all tests. Each leaves it running."""
    with (
        running_product(WAYS[0], tmp_path_factory.mktemp("product"), **SETTINGS) as one,
        running_product(WAYS[1], tmp_path_factory.mktemp("product"), **SETTINGS) as other,
    ):
        for product in (one, other):
            product.token = product.add_member("planner")
        yield dict(zip(WAYS, (one, other), strict=True))


@pytest.fixture
def product(request, installations):
    return installations[request.param]


def result_page(product, solve):
    with product.browser("planner") as browser:
        return browser.get(f"{product.url}/scenarios/{solve['scenario']}/").text


def ending_of(product, solve):
    with product.socket(product.token, f"/ws/solves/{solve}/") as socket:
        return hear(socket, has_ended)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize("product", WAYS, indirect=True)
def test_an_import_does_not_wait_for_a_solve(product):
    solve = f"solves/{solve_under_way(product, product.token)['id']}/"
    job = f"imports/{product.api(product.token, 'POST', 'teams/railway/imports/', two_operators())['id']}/"
    wait_until(lambda: product.api(product.token, "GET", job)["state"] == "finished", "the import")
    assert product.api(product.token, "POST", f"{solve}stop/")["interruptions"] == 0


@on_servers
def test_a_killed_worker(product):
    before = solve_under_way(product, product.token)
    killed = product.child("worker")
    killed.kill()
    wait_until(lambda: is_gone(killed), "it to end")
    expect_to_go_on(product, product.token, before)
    assert "This solve lost its worker" in result_page(product, before)


@on_one_machine
def test_a_frozen_worker(product):
    before = solve_under_way(product, product.token)
    frozen = product.child("worker")
    frozen.suspend()
    wait_until(lambda: is_gone(frozen), "the launcher to replace it")
    expect_to_go_on(product, product.token, before)
    assert "This solve lost its worker" in result_page(product, before)


@on_servers
def test_a_worker_frozen_in_a_transaction_loses_its_locks(product, settings, django_db_blocker):
    settings.LOST_AFTER_S = 1
    frozen = ConnectionHandler({"default": database(product.postgres.url)})["default"]
    with django_db_blocker.unblock(), psycopg.connect(product.postgres.url, options="-c lock_timeout=120s") as other:
        drop_locks_if_frozen(frozen)
        frozen.cursor().execute("BEGIN; LOCK TABLE teams_setuptoken")
        assert other.execute("SELECT count(*) >= 0 FROM teams_setuptoken").fetchone() == (True,)
        frozen.close()


@on_one_machine
def test_everything_killed_and_started_again(product):
    before = solve_under_way(product, product.token)
    confirmed = product.api(product.token, "POST", "teams/railway/scenarios/", two_operators())
    for process in (product.child("worker"), product.child("web"), product.launcher):
        process.kill()
    product.launcher.wait()
    product.start()
    assert product.api(product.token, "GET", f"scenarios/{confirmed['id']}/document/") == two_operators()
    expect_to_go_on(product, product.token, before)


@on_servers
def test_a_killed_launcher_leaves_no_orphans_and_its_solve_waits(product):
    before = solve_under_way(product, product.token)
    children = [product.child("web"), product.child("worker"), *product.child("worker").children()]
    product.launcher.kill()
    wait_until(lambda: all(map(is_gone, children)), "the children to leave")
    product.start()
    expect_to_go_on(product, product.token, before)
    assert "A restart of the server interrupted this solve" in result_page(product, before)


@on_one_machine
def test_a_solve_that_runs_out_of_memory_fails_alone(product):
    web = product.child("web")
    hungry = start_solve(product, product.token, hungry_line(), time_limit=600)
    following = start_solve(product, product.token, two_operators())
    failed = ending_of(product, hungry)
    assert (failed["state"], "300 MB" in failed["error"]) == ("failed", True)
    assert "ran out of memory" in result_page(product, failed)
    product.wait_until_ready()
    assert ending_of(product, following)["objective"] == OBJECTIVE
    assert product.child("web") == web


@on_servers
def test_redis_away_and_back(product):
    running = solve_under_way(product, product.token)
    product.redis.stop()
    try:
        assert json.loads(product.request("GET", "/healthz")[1]) == {"ready": False, "missing": ["redis"]}
        asked_meanwhile = start_solve(product, product.token, two_operators())
        product.api(product.token, "POST", f"solves/{running['id']}/stop/")
        assert ending_of(product, running["id"])["status"] == "feasible"
        assert ending_of(product, asked_meanwhile)["objective"] == OBJECTIVE
    finally:
        product.redis.start()
    assert ending_of(product, start_solve(product, product.token, two_operators()))["objective"] == OBJECTIVE
    assert product.is_ready()


@on_servers
def test_the_database_away_for_a_moment(product):
    before = solve_under_way(product, product.token)
    route, worker = f"solves/{before['id']}/", product.child("worker")
    with product.browser("planner") as browser:
        product.postgres.stop()
        try:
            page = browser.get(product.url)
            status, body = product.request("GET", f"/api/v1/{route}", None, {"Authorization": f"Token {product.token}"})
            assert json.loads(product.request("GET", "/healthz")[1])["missing"] == ["database"]
        finally:
            product.postgres.start()
        assert browser.get(product.url).status_code == 200
    assert (page.status_code, "database is away" in page.text) == (503, True)
    assert (status, "database is away" in json.loads(body)["detail"]) == (503, True)
    product.api(product.token, "POST", f"{route}stop/")
    after = ending_of(product, before["id"])
    assert (after["state"], after["interruptions"], product.child("worker")) == ("stopped", 0, worker)
    assert after["objective"] <= before["objective"]
    assert "lost its worker" not in product.log.rpartition("database is away")[2]


@on_one_machine
def test_a_second_start_on_the_same_data(product):
    second = product.command("start", "--no-browser", "--port", free_port())
    assert (second.returncode, "already runs" in second.stderr, product.is_ready()) == (2, True, True)


@on_one_machine
def test_a_port_in_use(product, tmp_path):
    other = type(product)(tmp_path).command("start", "--no-browser", "--port", product.port)
    assert (other.returncode, f"port {product.port}" in other.stderr, "Traceback" in other.stderr) == (2, True, False)
