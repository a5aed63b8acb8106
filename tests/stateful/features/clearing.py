"""Clearing the history takes nothing that was saved, published, offered or on show."""

from hypothesis.stateful import precondition, rule

from services.lifecycle.clearing import clear_history
from services.solves.selectors import last_timetable
from tests.stateful.team import Team


class Clearing(Team):
    @precondition(lambda self: len(self.plan.results) > 1)
    @rule()
    def clear_history(self):
        plan = self.plan
        on_show = last_timetable(user=self.planner, scenario=plan.row)
        cleared = self.attempt(lambda user: clear_history(user=user, scenario=plan.row, days=0), self.editors)
        assert last_timetable(user=self.planner, scenario=plan.row) == on_show
        assert cleared.solves.isdisjoint(result.pk for result in plan.published)
        plan.results[:] = [result for result in plan.results if result.pk not in cleared.solves]
        plan.versions[:] = [saved for saved in plan.versions if saved.pk not in cleared.versions]
        self.reached["clearing of a result"] += bool(cleared.solves)
