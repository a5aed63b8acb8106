"""The archive locks a scenario, which `Team.attempt` tries with every action. Deleting one spares all others."""

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from services.errors import WrongStateError
from services.lifecycle.archive import delete_scenario
from tests.stateful.model import ENDED
from tests.stateful.team import Team, picked, picks


class Archiving(Team):
    @rule()
    def archive(self):
        self.set_archived(True)

    @precondition(lambda self: len(self.plans) > 1)
    @rule(plan=picks, withdraw_all=st.booleans())
    def delete(self, plan, withdraw_all):
        plan = self.plan = picked(self.plans, plan)
        binding = [request for request in plan.requests if request.state not in ("private", *ENDED)]
        for request in binding if withdraw_all else ():
            self.move(request, "withdraw")
        if not plan.is_archived:
            self._expect_refusal()
            self.set_archived(True)
        if binding and not withdraw_all:
            self._expect_refusal()
            return
        delete_scenario(user=self.planner, scenario=plan.row)
        self.plans.remove(plan)
        self.plan = self.plans[0]
        self.reached["delete"] += 1

    def _expect_refusal(self):
        with pytest.raises(WrongStateError):
            delete_scenario(user=self.planner, scenario=self.plan.row)
