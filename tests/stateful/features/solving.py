"""A legal scenario gets an answer, and every figure and badge is true."""

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from services.remedies.actions import apply_remedy, seek_remedies, undo_remedy
from services.remedies.selectors import remedies_of
from services.solves.actions import solve_working_copy
from services.solves.history import solve_versions
from services.solves.options import SolveOptions
from services.solves.outdated import is_outdated
from services.solves.selectors import timetable_view
from solver.check import check
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from tests.stateful.model import ENDED, Result, Saved
from tests.stateful.railway import cost_of, differing, facts_of, lines_in, trains_by_line, with_values
from tests.stateful.team import Team, picked, picks
from tests.worker import work

PATIENCE_S = 120
"""Every search here ends by itself long before."""


class Solving(Team):
    @rule(keep_trains=st.booleans())
    def solve(self, keep_trains):
        self.new_result(keep_trains)

    def new_result(self, keep_trains=False):
        options = SolveOptions(time_limit=PATIENCE_S, keep_trains=keep_trains)
        row = self.attempt(
            lambda user: solve_working_copy(user=user, scenario=self.plan.row, options=options), self.editors
        )
        result = self.note_result(work(row))
        assert result.facts == self.plan.facts
        return result

    @precondition(lambda self: self.plan.versions)
    @rule(version=picks)
    def solve_older_version(self, version):
        plan, saved, options = self.plan, picked(self.plan.versions, version), SolveOptions(time_limit=PATIENCE_S)
        (row,) = self.attempt(
            lambda user: solve_versions(user=user, versions=[saved.row], options=options), self.editors
        )
        result = self.note_result(work(row))
        requested = {request.line for request in plan.requests}
        assert set(lines_in(result.facts)) - requested == set(lines_in(saved.facts)) - requested
        assert not {request.line for request in plan.requests_in(*ENDED)} & set(lines_in(result.facts))
        for request in plan.fixed if result.trains else ():
            assert result.trains[request.line] == request.offered
        self.reached["older version solved with today's requests"] += result.facts != saved.facts

    @rule(remedy=picks, then_undo=st.booleans())
    def close_section_and_apply_remedy(self, remedy, then_undo):
        """The closure is in the way of `down` alone, so that no promise rules out every remedy."""
        if ("closure early", "closure") not in self.plan.facts:
            self.close_or_open_section("early")
        plan, failed = self.plan, self.new_result()
        if failed.trains is not None:
            return
        work(self.attempt(lambda user: seek_remedies(user=user, solve=failed.row, time_limit=PATIENCE_S), self.editors))
        # The model has one run for each line, so it cannot follow a remedy that splits one to cut trains short.
        remedies = [
            one
            for one in remedies_of(user=self.planner, solve=failed.row)
            if not any(edit.kind == "runs" and edit.before is None for edit in one.as_edits())
        ]
        if not remedies:
            return
        chosen = picked(remedies, remedy)
        outcome = self.attempt(lambda user: apply_remedy(user=user, remedy=chosen), self.editors)
        named = {line for line in lines_in(plan.facts) if plan.facts[line, "id"] in chosen.runs}
        self.expect_changes_only_to(named | {subject for subject, field in plan.facts if field in ("closure", "link")})
        change = plan.changes[-1]
        assert self.note_result(outcome).facts == plan.facts
        self.reached["remedy applied"] += 1
        if then_undo:
            if edited := sorted(named & set(lines_in(plan.facts))):
                self.set_field(edited[0], "weight", 5, by=1)
            self.attempt(lambda user: undo_remedy(user=user, remedy=chosen), self.editors)
            self.expect(with_values(plan.facts, change.before))

    @invariant()
    def results_say_whether_they_are_out_of_date(self):
        if self.plan.results:
            result = self.in_turn(self.plan.results[-3:])
            assert is_outdated(result.row) == any(
                key[1] not in ("layout", "demand") for key in differing(result.facts, self.plan.facts)
            )

    def note_result(self, row, *, is_inherited=False):
        """Check the answer of a solve that has ended, and remember it."""
        plan, scenario = self.plan, parse_scenario(row.version.document)
        facts, view = facts_of(row.version.document), timetable_view(user=self.planner, solve=row)
        assert row.state == "finished", row.error
        keeps_room = any(map(plan.stands_aside, plan.requests))
        if view.solution is None:
            assert (view.status == "infeasible" and view.remarks.conflicts) or (keeps_room and view.remarks.notes)
        else:
            assert check(scenario, roll_out(scenario, view.solution)).violations == ()
            assert view.objective == pytest.approx(cost_of(scenario, view.solution))
            assert view.bound <= view.objective + 0.01
        if not (keeps_room or is_inherited):
            self._compare_with_known_timetables(scenario, view)
        trains = None if view.solution is None else trains_by_line(scenario, view.solution)
        plan.results.append(result := Result(row.pk, facts, trains, None if is_inherited else plan.agreements))
        if row.version_id not in [saved.pk for saved in plan.versions]:
            plan.versions.append(Saved(row.version_id, facts))
        self.reached["no timetable"] += trains is None
        self.reached["solve around a path that stands aside"] += keeps_room
        return result

    def _compare_with_known_timetables(self, scenario, view):
        """An earlier timetable that still keeps every rule refutes “infeasible”, and any bound above its cost."""
        for trains in (result.trains for result in self.plan.results if result.trains):
            if all(trains.get(run.line) for run in scenario.runs.values()):
                times = {run.id: trains[run.line][0][1] for run in scenario.runs.values()}
                if not check(scenario, roll_out(scenario, times)).violations:
                    assert view.solution is not None
                    assert (view.objective if view.status == "optimal" else view.bound) <= cost_of(
                        scenario, times
                    ) + 0.01
