"""On a full disk everything can still be read, and whoever tries to save is told why that fails."""

from contextlib import contextmanager

import psycopg
import pytest
from django.db import OperationalError, connection

from services.disk import is_full_disk
from services.inbox.models import Inbox
from services.scenarios.models import Scenario
from tests.guards.routes import Caller, rows, status_of

pytestmark = pytest.mark.django_db(transaction=True)


@contextmanager
def full_disk():
    """SQLite may not grow, and a trigger makes each write need room, so that none slips into a half-empty page."""
    with connection.cursor() as cursor:
        writes = [(table, verb) for table in connection.introspection.table_names() for verb in ("INSERT", "UPDATE")]
        cursor.execute("CREATE TEMP TABLE ballast (weight)")
        for table, verb in writes:
            action = "INSERT INTO ballast VALUES (zeroblob(10000000))"
            cursor.execute(f"CREATE TEMP TRIGGER {table}_{verb} BEFORE {verb} ON {table} BEGIN {action}; END")
        cursor.execute("PRAGMA temp.max_page_count = 1")
    try:
        yield
    finally:
        connection.close()  # All of this goes with the connection.


@pytest.mark.parametrize("role", ["planner", "operator"])
def test_whatever_could_be_read_still_can(users, ids, role):
    caller, readable = Caller(users[role]), [row for row in rows(ids) if row.method == "GET"]
    Inbox.objects.all().delete()
    with full_disk():
        statuses = {str(row): status_of(caller(row)) for row in readable}
    assert statuses == {str(row): row.statuses[role] for row in readable}


def test_a_write_says_that_the_disk_is_full_and_works_once_there_is_room(client, planner, team, caplog):
    client.force_login(planner)
    with full_disk():
        page = client.post("/teams/railway/empty/")
        call = client.post("/api/v1/account/tokens/", {"name": "Script"}, content_type="application/json")
    assert (page.status_code, "disk is full" in page.text, "away" in page.text) == (503, True, False)
    assert (call.status_code, call.json()["cause"], "disk is full" in call.json()["detail"]) == (503, "disk", True)
    assert ("as the disk is full" in caplog.text, Scenario.objects.count()) == (True, 0)
    assert (client.post("/teams/railway/empty/").status_code, Scenario.objects.count()) == (302, 1)


@pytest.mark.parametrize(("cause", "is_full"), [(psycopg.errors.DiskFull, True), (psycopg.errors.AdminShutdown, False)])
def test_postgresql_says_so_in_its_own_way(cause, is_full):
    error = OperationalError()
    error.__cause__ = cause()
    assert is_full_disk(error) == is_full
