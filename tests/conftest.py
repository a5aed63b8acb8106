"""A team with one member in each role, an outsider, and a scenario at each stage of its life."""

import pytest

from services.jobs.models import State
from services.scenarios.actions import create_scenario, freeze_version
from services.solves.actions import publish_solve, request_solve
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.teams.actions import add_member
from tests.two_operators import OBJECTIVE, PASSWORD, TIMES, two_operators

pytest_plugins = ["tests.long", "tests.product", "tests.negotiation"]


def member(role, *, name=None, team="railway", operator=""):
    return add_member(username=name or role, team_slug=team, role=role, operator=operator, password=PASSWORD).user


@pytest.fixture
def planner(db):
    return member("planner")


@pytest.fixture
def admin(db):
    return member("admin")


@pytest.fixture
def operator(db):
    return member("operator", operator="Lakeside")


@pytest.fixture
def observer(db):
    return member("observer")


@pytest.fixture
def outsider(db):
    """The admin of another team."""
    return member("admin", name="outsider", team="elsewhere")


@pytest.fixture
def team(planner):
    return planner.memberships.get().team


@pytest.fixture
def scenario(planner, team):
    return create_scenario(user=planner, team=team, document=two_operators())


@pytest.fixture
def version(planner, scenario):
    return freeze_version(user=planner, scenario=scenario, message="First draft")


@pytest.fixture
def queued(planner, version):
    return request_solve(user=planner, version=version, options=SolveOptions(time_limit=30))


@pytest.fixture
def solved(planner, version):
    """A finished solve, with the timetable that was worked out by hand."""
    solve = Solve.objects.create(version=version, state=State.FINISHED, created_by=planner)
    figures = {"objective": OBJECTIVE, "bound": OBJECTIVE, "floor": OBJECTIVE}
    Result.objects.create(solve=solve, status="optimal", solution=TIMES, revision=1, **figures)
    return solve


@pytest.fixture
def published(planner, solved):
    publish_solve(user=planner, solve=solved)
    return solved
