"""Runs may give way, but never a promised one. What is built for a clash gives a branch that keeps every rule."""

from django.db import transaction
from hypothesis.stateful import precondition, rule

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.remedies.building import open_as_branch, schemes_of, seek_building
from services.solves.actions import publish_solve, solve_working_copy
from services.solves.options import SolveOptions
from services.solves.outdated import is_outdated
from services.solves.selectors import get_solve, last_timetable, plan_of, timetable_view
from solver.check import check
from tests.stateful.features.solving import PATIENCE_S
from tests.stateful.railway import lines_in
from tests.stateful.team import Team, picked, picks
from tests.worker import work


class Choices(Team):
    """The model knows neither measures nor dropped runs, so all steps are rolled back."""

    def _solved(self, user):
        options = SolveOptions(time_limit=PATIENCE_S)
        return get_solve(user=user, pk=work(solve_working_copy(user=user, scenario=self.plan.row, options=options)).pk)

    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(line=picks, by=picks)
    def let_a_line_give_way(self, line, by):
        line = picked(lines_in(self.plan.facts), line)
        is_promised = any(request.line == line for request in self.plan.fixed)

        @transaction.atomic
        def send(user):
            perform_on(WorkingCopy(user, self.plan.pk, locked=True), "let_give_way", {"line": line, "cost": 0})
            assert not is_promised
            solve = self._solved(user)
            view = timetable_view(user=user, solve=solve)
            assert solve.state == "finished", solve.error
            assert {run.line for run in view.dropped} <= {line}
            self.reached["line gave way"] += bool(view.dropped)
            if view.solution is not None and not any(map(self.plan.stands_aside, self.plan.requests)):
                publish_solve(user=user, solve=solve)
                for company, member in self.operators.items():
                    seen = timetable_view(user=member, solve=solve)
                    assert set(seen.timetable.dropped) == {run.id for run in seen.dropped if run.operator == company}
                    assert {run.drop_cost for run in (*seen.scenario.runs.values(), *seen.dropped)} <= {None}
            transaction.set_rollback(True)

        self.attempt(send, self.editors, succeeds=False if is_promised else None, by=by)

    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(by=picks)
    def make_the_track_single_and_build(self, by):
        @transaction.atomic
        def send(user):
            for section in WorkingCopy(user, self.plan.pk).scenario.sections:
                single = {"kind": "sections", "id": section, "tracks": 1, "crossing": 120}
                perform_on(WorkingCopy(user, self.plan.pk, locked=True), "change", single)
            if not (solve := self._solved(user)).result.has_timetable:
                search = work(seek_building(user=user, solve=solve, propose=True, time_limit=PATIENCE_S))
                assert search.state == "finished", search.error
                assert not is_outdated(get_solve(user=user, pk=solve.pk))
                for scheme in schemes_of(user=user, solve=solve)[:1]:
                    branch = open_as_branch(user=user, scheme=scheme, name="Built")
                    plan = plan_of(last_timetable(user=user, scenario=branch))
                    assert check(plan.scenario, plan.trains.values()).violations == ()
                    self.reached["measures built"] += 1
            transaction.set_rollback(True)

        self.attempt(send, self.editors, succeeds=None, by=by)
