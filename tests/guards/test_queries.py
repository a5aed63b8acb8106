"""The number of queries for a page or a list does not grow with its data."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from services.comments.actions import reply, start_thread
from services.imports.actions import start_import
from services.jobs.models import State
from services.lifecycle.archive import set_archived
from services.offers import actions
from services.offers.discussing import comment_on
from services.offers.models import PathRequest
from services.scenarios.actions import (
    create_scenario,
    edit_scenario,
    freeze_version,
    save_intention_to_library,
    save_network_to_library,
)
from services.scenarios.edits import Edit
from services.scenarios.history import branch_version
from services.solves.actions import keep_given_times, publish_solve
from services.solves.models import Solve
from services.teams.actions import add_member, issue_api_token
from services.teams.members import invite
from tests.conftest import member
from tests.guards.routes import FEED, Caller, rows, undone
from tests.guards.world import STARTS
from tests.negotiation import Talks, empty_line, wish
from tests.two_operators import TIMES, two_operators


def add_one_of_everything(users, scenario, talks, ids, number):
    """Each by a new author, so that a row's author is read anew too."""
    admin, operator, team, name = users["admin"], users["operator"], scenario.team, f"more-{number}"
    author = member("planner", name=name)
    add_member(username=admin.username, team_slug=name, role="admin")
    for user in (admin, operator):
        issue_api_token(user=user, name=name)
    invite(user=admin, team=team, role="observer")
    start_import(user=admin, team=team, name=name, content=FEED)
    edit_scenario(user=author, scenario=scenario, edits=[Edit("nodes", name, None, {"id": name})])
    version = freeze_version(user=author, scenario=scenario, message=name)
    publish_solve(user=author, solve=keep_given_times(user=author, version=version, times=TIMES, source=name))
    branch_version(user=author, version=version, name=name)
    save_network_to_library(user=author, scenario=scenario, name=name)
    save_intention_to_library(user=author, scenario=scenario, name=name)
    set_archived(user=author, scenario=create_scenario(user=author, team=team, document=two_operators()), archived=True)
    start_thread(user=author, scenario=scenario, kind="run", ref="S1", text="@admin Look")
    reply(user=author, thread=scenario.threads.get(pk=ids["thread"]), text="@admin And here")
    comment_on(user=author, request=PathRequest.objects.get(pk=ids["agreed"]), text="@operator Look")

    elsewhere = Talks(author, operator, None, create_scenario(user=author, team=team, document=empty_line()))
    for each in (talks, elsewhere):
        each.write(operator, wish(name))
        actions.submit(user=operator, request=each.write(operator, wish(name)))
        hour = 10 + 2 * number
        offered, _ = (each.taken(operator, wish(at, at, at)) for at in (f"{hour}:00", f"{hour}:30"))
        each.offer(offered, {run: STARTS.get(run, run) for run in each.runs})


@pytest.mark.parametrize("role", ["admin", "operator"])
def test_more_data_takes_no_more_queries(ids, users, scenario, talks, role):
    call = Caller(users[role])
    Solve.objects.update(state=State.FINISHED)
    table = [row for row in rows(ids) if row.method == "GET" and row.statuses[role] == "200"]
    table = [row for row in table if row.statuses["anonymous"] != "200"]

    def queries(row):
        with undone(), CaptureQueriesContext(connection) as captured:
            assert call(row).status_code == 200, str(row)
        return len(captured)

    add_one_of_everything(users, scenario, talks, ids, 0)
    before = list(map(queries, table))
    add_one_of_everything(users, scenario, talks, ids, 1)
    after = list(map(queries, table))
    assert [f"{row}: {few} to {many}" for row, few, many in zip(table, before, after, strict=True) if many > few] == []
