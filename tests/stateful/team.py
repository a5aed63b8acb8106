"""The base of every feature: a team with members in every role, and the one way in which they try something."""

from collections import Counter
from itertools import count
from typing import ClassVar

import pytest
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine

from services.errors import ForbiddenError, NotFoundError, RefusedError
from services.lifecycle.archive import set_archived
from services.scenarios.actions import create_scenario
from services.teams.rules import roles_read_once
from solver.model.errors import BadInputError
from tests.conftest import member
from tests.stateful.model import Change, Plan
from tests.stateful.railway import differing, facts_of, railway

SECRETS = {"Zzlake": "zzlake", "Zzalp": "zzalp"}
"""By company, the word in its name, its members' names, its titles and its lines. No rival may ever read it."""

picks = st.integers(0, 11)
companies = st.sampled_from(list(SECRETS))


def picked(items, pick):
    """Counted from the newest, so that a shrunk case takes that one."""
    return items[-1 - pick % len(items)]


class Team(RuleBasedStateMachine):
    reached: ClassVar = Counter()
    """How often each rare situation came up, over all runs."""

    def __init__(self):
        super().__init__()
        self._transaction = transaction.atomic()
        self._transaction.__enter__()
        self.planner, self.admin, self.observer = member("planner"), member("admin"), member("observer")
        self.editors = [self.planner, self.admin]
        self.operators = {name: member("operator", name=f"{word}man", operator=name) for name, word in SECRETS.items()}
        self.outsider = member("admin", name="outsider", team="elsewhere")
        self.members = [self.observer, *self.operators.values()]
        self.numbers, self._steps = count(1), 0
        self.plans, self.requests = [], []
        team = self.planner.memberships.get().team
        self.add_plan(create_scenario(user=self.planner, team=team, document=railway("Plan 0"), private=True))

    def teardown(self):
        transaction.set_rollback(True)
        self._transaction.__exit__(None, None, None)

    def check_invariants(self, *arguments):
        self._steps += 1
        with roles_read_once():
            super().check_invariants(*arguments)

    def in_turn(self, items):
        """Another one after each step, for an invariant that is too slow to try on all."""
        return picked(items, self._steps)

    def add_plan(self, row):
        """It becomes the one that everybody works on."""
        self.plan = Plan(row.pk, row.name, facts_of(row.document), row.is_private, revision=row.revision)
        self.plans.append(self.plan)

    def attempt(self, action, users, *, succeeds=True, by=0):
        """Let the one of `users` that `by` picks call `action(user)`.

        Returns its answer, or True for none, or None if it was refused. `succeeds` is None where the model cannot
        tell. Somebody else tries first, and is refused. So is everybody in an archived scenario, which a planner then
        restores.
        """
        others = [user for user in (*self.editors, *self.members, self.outsider) if user not in users]
        with pytest.raises((NotFoundError, ForbiddenError)):
            action(picked(others, next(self.numbers)))
        user = picked(users, by)
        if self.plan.is_archived:
            with pytest.raises(RefusedError):
                action(user)
            self.reached["refused in the archive"] += 1
            self.set_archived(False)
        try:
            answer = action(user)
        except (RefusedError, BadInputError):
            if succeeds:
                raise
            return None
        assert succeeds is not False, "This should have been refused."
        return answer or True

    def attempt_as_operator(self, action, company, **expected):
        """For an action that is open to every operator."""
        users = sorted(self.operators.values(), key=lambda user: user == self.operators[company])
        return self.attempt(action, users, **expected)

    def set_archived(self, archived):
        set_archived(user=self.planner, scenario=self.plan.row, archived=archived)
        self.plan.is_archived = archived

    def expect(self, facts, *, is_edit=False):
        """The working copy has become this, in one revision."""
        plan, touched = self.plan, differing(self.plan.facts, facts)
        revision = plan.row.revision
        assert revision - plan.revision in ((1,) if touched else (0, 1))
        if revision > plan.revision:
            before, after = ({key: side.get(key) for key in touched} for side in (plan.facts, facts))
            plan.changes.append(Change(revision, before, after, is_edit))
        plan.facts, plan.revision = facts, revision

    def expect_changes_only_to(self, lines, facts=None):
        """For a step whose effect on these runs and their links is left to the invariants. The rest is `facts`."""
        facts, now = self.plan.facts if facts is None else facts, facts_of(self.plan.row.document)
        for subject, field in differing(facts, now):
            ends = {end for side in (facts, now) for end in side.get((subject, "link"), ())[:2]}
            # A run makes way for a promised one that needs its id.
            has_made_way = field == "id" and any(now.get((line, "id")) == facts.get((subject, "id")) for line in lines)
            assert subject in lines or ends & set(lines) or has_made_way, f"The {field} of {subject} has changed."
        self.expect(now)
