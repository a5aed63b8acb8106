"""Rosters can be adopted and undone, cost no vehicle, and tell an operator of its own trains alone."""

from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from services.comparisons.sides import solve_side
from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.drafts.timetable import times_on_show
from services.solves.selectors import last_timetable
from solver.analysis.fleet import fleets
from solver.analysis.plan import Plan
from solver.analysis.rosters import rosters
from tests.stateful.railway import lines_in
from tests.stateful.team import Team, picks


def _vehicles(draft, day, **options):
    return sum(fleet.vehicles for fleet in fleets(Plan(draft.scenario, times_on_show(draft)), day, **options))


class Vehicles(Team):
    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(empty_runs=st.booleans(), by=picks)
    def share_vehicles_adopt_rosters_and_undo(self, empty_runs, by):
        """The model knows no fleets, so all steps are rolled back."""

        @transaction.atomic
        def send(user):
            def draft():
                return WorkingCopy(user, self.plan.pk, locked=True)

            before = draft().scenario
            day, lines = before.choose_day(None), [run.line or run.id for run in before.runs.values()]
            done = [perform_on(draft(), "set_fleet", {"lines": lines, "fleet": "Pool"})]
            fewest = _vehicles(draft(), day, empty_runs=empty_runs)
            done.append(perform_on(draft(), "adopt_rosters", {"empty_runs": empty_runs}))
            assert _vehicles(draft(), day) == fewest
            for performed in reversed(done):
                perform_on(draft(), "undo", {"revision": performed.revision})
            assert draft().scenario == before
            self.reached["rosters adopted and undone"] += 1
            transaction.set_rollback(True)

        self.attempt(send, self.editors, succeeds=None, by=by)
        for company, user in self.operators.items():
            if published := last_timetable(user=user, scenario=self.plan.row):
                plan = solve_side(user=user, pk=published.pk).plan
                found = (
                    roster for fleet in fleets(plan, plan.scenario.choose_day(None)) for roster in rosters(fleet.day)
                )
                operators = {trip.working.run.operator for roster in found for tour in roster for trip in tour.trips}
                assert operators <= {company}
