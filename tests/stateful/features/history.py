"""Versions never change, and restoring or branching one loses nothing and turns no negotiation back."""

from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from services.scenarios.actions import freeze_version
from services.scenarios.housekeeping import copy_scenario
from services.solves.history import branch_with_timetable, restore_with_timetable, timetable_of_version
from tests.stateful.model import Saved
from tests.stateful.railway import facts_of
from tests.stateful.team import Team, picked, picks

MOST_PLANS = 3


class History(Team):
    @rule()
    def save_version(self):
        plan = self.plan
        row = self.attempt(lambda user: freeze_version(user=user, scenario=plan.row), self.editors)
        last = plan.results[-1] if plan.results else None
        if last and last.trains and last.row.version.revision == plan.revision and last.facts == plan.facts:
            assert timetable_of_version(user=self.planner, version=row) is not None
        plan.versions.append(Saved(row.pk, plan.facts))

    @precondition(lambda self: self.plan.versions)
    @rule(version=picks)
    def restore(self, version):
        plan, saved, before = self.plan, picked(self.plan.versions, version), self.plan.facts
        heir = self.attempt(lambda user: restore_with_timetable(user=user, version=saved.row), self.editors)
        self.expect_changes_only_to({request.line for request in plan.requests}, saved.facts)
        history = plan.row.versions.filter(is_works=False)
        assert before in [facts_of(document) for document in history.values_list("document", flat=True)]
        self._note_heir(heir)
        self.reached["restore with today's requests"] += plan.facts != saved.facts

    @precondition(lambda self: self.plan.versions and len(self.plans) < MOST_PLANS)
    @rule(version=picks, private=st.booleans())
    def branch(self, version, private):
        saved, name = picked(self.plan.versions, version), f"Plan {next(self.numbers)}."
        heir = branch_with_timetable(user=self.planner, version=saved.row, name=name, private=private)
        self.add_plan(heir.scenario)
        assert (self.plan.facts, self.plan.is_private) == (saved.facts, private)
        self._note_heir(heir)

    @precondition(lambda self: len(self.plans) < MOST_PLANS)
    @rule()
    def copy(self):
        facts, name = self.plan.facts, f"Plan {next(self.numbers)}."
        self.add_plan(copy_scenario(user=self.planner, scenario=self.plan.row, name=name, private=True))
        assert self.plan.facts == facts

    @precondition(lambda self: len(self.plans) > 1)
    @rule(plan=picks)
    def turn_to(self, plan):
        self.plan = picked([one for one in self.plans if one is not self.plan], plan)

    @invariant()
    def versions_stay_as_they_were_saved(self):
        for saved in self.plan.versions[:1] + self.plan.versions[-1:]:
            assert facts_of(saved.row.document) == saved.facts

    def _note_heir(self, heir):
        if heir.pk not in [saved.pk for saved in self.plan.versions]:
            self.plan.versions.append(Saved(heir.pk, self.plan.facts))
        for row in heir.solves.exclude(pk__in=[result.pk for result in self.plan.results]):
            self.note_result(row, is_inherited=True)
