"""Members get the timetable that was published last, with every agreed path and no other run of a request."""

from hypothesis.stateful import invariant, precondition, rule

from services.solves.actions import publish_solve, unpublish_solve
from services.solves.selectors import solves_of, timetable_view
from solver.analysis.handouts.public_times import public_trains
from solver.analysis.line_tables import line_tables
from solver.check import check
from solver.model.rollout import roll_out
from tests.stateful.railway import trains_by_line
from tests.stateful.team import Team, picked, picks


class Publishing(Team):
    @precondition(lambda self: self.plan.results)
    @rule(result=picks)
    def publish(self, result):
        plan, result = self.plan, picked(self.plan.results, result)
        succeeds = None if result.trains is not None else False
        is_up_to_date = result.agreements == plan.agreements and result.facts == plan.facts
        if result.trains and is_up_to_date and not self.is_endangered(plan) and not self._inherited_lines(plan, result):
            succeeds = True
        if self.attempt(lambda user: publish_solve(user=user, solve=result.row), self.editors, succeeds=succeeds):
            plan.published = [one for one in plan.published if one is not result] + [result]
            plan.is_private, result.published_with = False, plan.agreements

    @rule()
    def solve_and_publish(self):
        self.new_result()
        self.publish(0)

    @precondition(lambda self: self.plan.published)
    @rule(result=picks)
    def unpublish(self, result):
        result = picked(self.plan.published, result)
        self.attempt(lambda user: unpublish_solve(user=user, solve=result.row), self.editors)
        self.plan.published.remove(result)
        self.reached["unpublish"] += 1

    @invariant()
    def members_get_what_was_published_last(self):
        for plan in self.plans:
            solves = solves_of(user=self.in_turn(self.members), scenario=plan.pk)
            assert list(solves.values_list("pk", flat=True)) == [result.pk for result in reversed(plan.published)]

    @invariant()
    def published_timetables_have_the_agreed_paths_and_no_other_request(self):
        requested = {request.line: request for request in self.requests}
        for plan in (plan for plan in self.plans if plan.published):
            result = self.in_turn([plan.published[-1], *plan.published])
            view = timetable_view(user=self.observer, solve=result.row)
            assert check(view.scenario, roll_out(view.scenario, view.solution)).violations == ()
            for stop in (stop for run in view.scenario.runs.values() if run.operator for stop in run.stops):
                assert stop.wanted is None, "An observer sees what an operator wanted."
                assert all(slot.low == slot.high for slot in (stop.arrival, stop.departure) if slot)
            shown = trains_by_line(view.scenario, view.solution)
            assert len(shown) == len(view.solution)
            tables = line_tables(view.scenario, public_trains(view.timetable.trains))
            assert {one.run for table in tables for one in table.columns} == set(view.solution)
            own = {line: trains for line, trains in result.trains.items() if line not in requested}
            assert {line: trains for line, trains in shown.items() if line not in requested} == own
            assert all(requested[line].state == "agreed" for line in shown if line in requested)
            lacking = {line for line, trains in plan.agreements.items() if shown.get(line) != trains}
            assert not lacking & set(shown)
            if lacking or not self._inherited_lines(plan, result):
                assert view.lacks_agreed_path == bool(lacking)
            assert all(result.published_with.get(line) != plan.agreements[line] for line in lacking)
            self.reached["published without a requested run"] += bool(result.trains.keys() - shown.keys())
            self.reached["published with a path put in"] += any(result.trains.get(one) != shown[one] for one in shown)

    def _inherited_lines(self, plan, result):
        """Those of a branch that were requested in the scenario that it came from."""
        return {request.line for request in self.requests if request not in plan.requests} & result.trains.keys()
