"""Works change trains on their own days alone, and leave the base timetable and its history as they are."""

from hypothesis import strategies as st
from hypothesis.stateful import rule

from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve, unpublish_solve
from services.solves.selectors import last_timetable, timetable_view
from services.works.actions import request_plan
from services.works.selectors import changes_for, get_plan
from solver.check import check
from solver.model.rollout import roll_out
from tests.stateful.team import SECRETS, Team
from tests.worker import work


def trains_on(view, day):
    runs = view.scenario.runs
    return sorted(
        train.calls[0].departure_s for train in view.timetable.trains if day in runs[train.run].days(train.repetition)
    )


class Works(Team):
    @rule(left=st.sampled_from([{}, {"tracks": 1}, {"tracks": 2, "slower": 3}]), publishes=st.booleans())
    def plan_works_and_call_them_off(self, left, publishes):
        if (base := self.new_result()).trains is None:
            return
        possession = {"id": "Bridge", "stations": ["A", "B"], "from": "08:00", "to": "09:30", "days": ["sat"], **left}
        self._edit(None, possession)
        plan = work(
            self.attempt(lambda user: request_plan(user=user, scenario=self.plan.row, time_limit=120), self.editors)
        )
        assert plan.outcome, plan.error
        usual, works = (timetable_view(user=self.planner, solve=solve) for solve in (base.row, plan.outcome))
        assert check(works.scenario, roll_out(works.scenario, works.solution)).violations == ()
        assert trains_on(works, "wed") == trains_on(usual, "wed")
        assert last_timetable(user=self.planner, scenario=self.plan.row) == base.row
        if publishes and self.attempt(
            lambda user: publish_solve(user=user, solve=plan.outcome), self.editors, succeeds=None
        ):
            self.plan.is_private = False
            self._members_get_no_more_than_of_the_base(plan)
            unpublish_solve(user=self.planner, solve=plan.outcome)
        self._edit(possession, None)

    def _members_get_no_more_than_of_the_base(self, plan):
        not_agreed = {request.line for request in self.requests if request.state != "agreed"}
        shown = timetable_view(user=self.observer, solve=plan.outcome).scenario
        assert not {run.line.removeprefix("Bus ") for run in shown.runs.values()} & not_agreed
        for company, user in self.operators.items():
            read = repr(
                (
                    timetable_view(user=user, solve=plan.outcome).scenario.runs,
                    changes_for(user=user, plan=get_plan(user=user, pk=plan.pk)),
                )
            )
            assert all(word not in read.lower() for name, word in SECRETS.items() if name != company)

    def _edit(self, before, after):
        edits = [Edit("possessions", "Bridge", before, after)]
        self.attempt(lambda user: edit_scenario(user=user, scenario=self.plan.row, edits=edits), self.editors)
        self.expect(self.plan.facts)
