"""Two operators who want to leave A at 08:00, on a line with a headway of 2 minutes. `conftest` offers the fixtures."""

from datetime import UTC, datetime

import pytest

from services.jobs.models import State
from services.offers import actions
from services.offers.drafting import create_request
from services.scenarios.actions import create_scenario, current_version
from services.scenarios.parsing import parsed
from services.solves.models import Result, Solve
from services.teams.actions import add_member
from solver.check import check
from solver.engine.platforms import with_platforms
from solver.model.clock import parse_clock
from solver.model.rollout import roll_out
from tests.two_operators import PASSWORD, SECRET, two_operators

LONG_AGO = datetime(2001, 1, 1, tzinfo=UTC)
RIVAL_RUN = f"{SECRET}-run"
MARKS = (SECRET, "abc123", "987601")


def empty_line():
    document = two_operators()
    document["nodes"] += [{"id": "D", "lat": 47.3, "lon": 8.3, "meta": {"kept for": SECRET}}]
    document["sections"] += [{"id": "CD", "a": "C", "b": "D", "headway": 2}]
    return document | {"runs": [], "connections": []}


def wish(name="R1", at="08:00", until="08:10", **more):
    """Twice from A to C in 7 + 1 + 9 minutes. It may leave later than wanted, but not earlier."""
    stops = [
        {"node": "A", "departure": [at, until], "wanted": {"departure": at}},
        {"node": "B", "trip": 7, "dwell": 1},
        {"node": "C", "trip": 9},
    ]
    return {"id": name, "every": 60, "repeat": 2, "stops": stops, **more}


def rival_wish(name=RIVAL_RUN):
    """The same path, and on to D."""
    marks = {"line": f"{SECRET}-line", "category": f"{SECRET}-kind", "color": "#abc123", "meta": {"note": SECRET}}
    run = wish(name, number={"first": 987601}, **marks)
    run["stops"][2]["dwell"] = 1
    run["stops"].append({"node": "D", "trip": 5})
    return run


class Talks:
    """Takes requests through their states, with timetables whose times the test gives."""

    def __init__(self, planner, operator, rival, scenario):
        self.planner, self.operator, self.rival, self.scenario = planner, operator, rival, scenario

    @property
    def runs(self):
        self.scenario.refresh_from_db()
        return {run["id"]: run for run in self.scenario.document["runs"]}

    def write(self, user, *runs, replaces=None, **links):
        title, parts = f"Request of {user.memberships.get().operator}", {"runs": list(runs), **links}
        return create_request(user=user, scenario=self.scenario, title=title, parts=parts, replaces=replaces)

    def taken(self, user, *runs, **more):
        request = actions.submit(user=user, request=self.write(user, *runs, **more))
        return actions.take(user=self.planner, request=request)

    def timetable(self, starts):
        """A finished solve of the working copy, in which each run leaves as given and takes its least times."""
        version = current_version(user=self.planner, scenario=self.scenario)
        scenario, times = parsed(version.document), {}
        for name, start in starts.items():
            times[name] = [parse_clock(start)]
            for step in [span for stop in scenario.runs[name].stops[1:] for span in (stop.trip, stop.dwell)][:-1]:
                times[name].append(times[name][-1] + step.low)
        times = with_platforms(scenario, times)
        assert check(scenario, roll_out(scenario, times)).violations == ()
        solve = Solve.objects.create(version=version, state=State.FINISHED, created_by=self.planner)
        Result.objects.create(solve=solve, status="feasible", solution=times, revision=1)
        return solve

    def offer(self, request, starts, **terms):
        return actions.make_offer(user=self.planner, request=request, solve=self.timetable(starts), **terms)

    def agreed(self, user, run, starts, **more):
        request = self.offer(self.taken(user, run, **more), starts)
        return actions.accept(user=user, request=request, offer=request.offer_id)

    def in_state(self, state):
        """The operator's request for R1, offered 08:02 where it gets that far. The time for comments is over."""
        planner, operator = self.planner, self.operator
        way = [
            lambda row: actions.submit(user=operator, request=row),
            lambda row: actions.take(user=planner, request=row),
            lambda row: self.offer(row, {"R1": "08:02"}, comment_until=LONG_AGO),
        ]
        onward = {
            "observations": lambda row: actions.object_to(user=operator, request=row, reason="Too late"),
            "final_offer": lambda row: actions.confirm(user=planner, request=row),
            "agreed": lambda row: actions.accept(user=operator, request=row, offer=row.offer_id),
            "withdrawn": lambda row: actions.withdraw(user=operator, request=row),
            "rejected": lambda row: actions.decline(user=operator, request=actions.confirm(user=planner, request=row)),
        }
        request = self.write(operator, wish())
        for step in [*way, onward.get(state)]:
            if request.state != state:
                request = step(request)
        return request


@pytest.fixture
def rival(db):
    company = f"{SECRET} rail"
    return add_member(username=SECRET, team_slug="railway", role="operator", operator=company, password=PASSWORD).user


@pytest.fixture
def talks(planner, team, operator, rival):
    return Talks(planner, operator, rival, create_scenario(user=planner, team=team, document=empty_line()))
