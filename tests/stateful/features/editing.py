"""An edit lands once, changes only what was touched, and can be undone."""

from typing import NamedTuple

from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from solver.editing.trains import pattern_of, train_times
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from solver.model.runs import Range
from tests.stateful.model import ENDED, PROMISED
from tests.stateful.railway import CALENDAR, EVERY_DAY, HOUR_S, PATH, facts_of, lines_in, with_values
from tests.stateful.team import Team, picked, picks

WEDNESDAY = 0b100
CLOSURES = {
    "late": {"section": "BC", "from": "10:00", "to": "11:00"},
    "midweek": {"section": "AB", "from": "09:00", "to": "09:20", "days": ["wed"]},
    "early": {"section": "BC", "from": "08:35", "to": "08:45"},
    "night": {"section": "AB", "from": "01:00", "to": "04:00"},
}
FIELD_EDITS = [
    *(("weight", weight) for weight in (2, 3)),
    *(("trip", minutes) for minutes in (0, 8)),
    *(("dwell", minutes) for minutes in (0, 2)),
    *(("pick_up", access) for access in ("no", "request")),
    *(("repeat", trains) for trains in (2, 3, 4)),
    *(("second train", days) for days in (0, EVERY_DAY & ~WEDNESDAY)),
    *(("id", name) for name in ("R1", "up", "X")),
]
_TRAINS = {"repeat", "second train", "other trains"}


class Operation(NamedTuple):
    name: str
    arguments: dict
    values: dict
    """The facts that it sets."""


class Editing(Team):
    sent = None
    """The last operation that landed: its plan, its sender, how to send it again, and its revision."""

    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(run=picks, edit=st.sampled_from(FIELD_EDITS), by=picks, behind=st.integers(0, 3))
    def edit_run(self, run, edit, by, behind):
        """The page has not seen the last `behind` revisions."""
        self.set_field(picked(lines_in(self.plan.facts), run), *edit, by=by, behind=behind)

    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(run=picks, mine=st.sampled_from(FIELD_EDITS), theirs=st.none() | st.sampled_from(FIELD_EDITS))
    def edit_run_together(self, run, mine, theirs):
        """A colleague edits the same run without seeing the first edit, whose author then takes it back.

        Without `theirs`, the colleague gives the same field another value.
        """
        theirs = theirs or next(edit for edit in FIELD_EDITS if edit[0] == mine[0] and edit != mine)
        line, revision = picked(lines_in(self.plan.facts), run), self.plan.revision
        self.set_field(line, *mine)
        if first := self.plan.changes_since(revision):
            self.set_field(line, *theirs, by=1, behind=1)
            self.take_back(first[0])

    @precondition(lambda self: len(lines_in(self.plan.facts)) > 1)
    @rule(run=picks)
    def remove_run(self, run):
        facts, line = self.plan.facts, picked(lines_in(self.plan.facts), run)
        gone = {key: None for key, value in facts.items() if key[0] == line or (key[1] == "link" and line in value)}
        self.send(Operation("remove", {"kind": "runs", "id": facts[line, "id"], "with_dependents": True}, gone))

    @rule(name=st.sampled_from(list(CLOSURES)))
    def close_or_open_section(self, name):
        key, arguments = (f"closure {name}", "closure"), {"kind": "closures", "id": name}
        if key in self.plan.facts:
            self.send(Operation("remove", arguments, {key: None}))
        else:
            alone = self.plan.row.document | {"closures": [CLOSURES[name] | {"id": name}]}
            self.send(Operation("add", arguments | CLOSURES[name], {key: facts_of(alone)[key]}))

    @precondition(lambda self: ("down", "id") in self.plan.facts)
    @rule(run=picks)
    def connect_to_down(self, run):
        facts, line = self.plan.facts, picked(lines_in(self.plan.facts), run)
        if line != "down" and not any(field == "link" for _, field in facts):
            ends = {"from_run": facts[line, "id"], "to_run": facts["down", "id"]}
            arguments = {"kind": "connections", "node": "C", "min": 2, "max": 59, "weight": 0, **ends}
            if performed := self.attempt(self._sending("set_link", arguments), self.editors, succeeds=None):
                link = {(f"link {performed.scenario.links[0].id}", "link"): (line, "down", Range(120, 3540))}
                self.expect(facts | link, is_edit=True)

    @precondition(lambda self: self.sent and self.sent[0] is self.plan)
    @rule()
    def retry(self):
        _, user, send, revision = self.sent
        if not self.plan.is_archived:
            assert send(user).revision == revision
            self.reached["retry"] += 1

    @precondition(lambda self: self.plan.changes)
    @rule(change=picks, by=picks)
    def undo(self, change, by):
        """To undo an undo is to redo."""
        self.take_back(picked(self.plan.changes, change), by)

    @invariant()
    def working_copies_have_what_was_done_and_no_more(self):
        for plan in self.plans:
            row = plan.row
            assert facts_of(row.document) == plan.facts
            assert (row.name, row.revision) == (plan.name, plan.revision)

    def set_field(self, line, field, value, *, by=0, behind=0):
        if operation := self._setting(line, field, value):
            self.send(operation, by=by, seen=max(self.plan.revision - behind, 1))

    def send(self, operation, *, by=0, seen=None):
        plan, seen = self.plan, seen or self.plan.revision
        values = {key: value for key, value in operation.values.items() if plan.facts.get(key) != value}
        if not values:
            return
        unseen = plan.changes_since(seen)
        # A change to a path puts another line under the same id, whose fields may well have the same values.
        is_overtaken = any(key in change.after for change in unseen if change.is_edit for key in values)
        succeeds = False if is_overtaken else _both(self._is_allowed(values), _is_apart(values, unseen))
        send = self._sending(operation.name, operation.arguments, revision=seen, key=f"key {next(self.numbers)}")
        if performed := self.attempt(send, self.editors, succeeds=succeeds, by=by):
            self.expect(with_values(plan.facts, values), is_edit=True)
            self.sent = plan, picked(self.editors, by), send, performed.revision
            self.reached["stale edit merged"] += bool(unseen)
        self.reached["stale edit held back"] += is_overtaken

    def take_back(self, change, by=0):
        plan, later = self.plan, self.plan.changes_since(change.revision)
        is_untouched = not any(key in one.after for one in later for key in change.after)
        is_plain = change.is_edit and change.after and is_untouched and _is_apart(change.after, later)
        succeeds = self._is_allowed(change.before) if is_plain else None
        undo = self._sending("undo", {"revision": change.revision})
        if self.attempt(undo, self.editors, succeeds=succeeds, by=by):
            overwritten = [
                key for key in change.after if plan.facts.get(key) not in (change.before[key], change.after[key])
            ]
            if change.is_edit:
                assert not overwritten, "An undo has overwritten a later change."
                self.expect(with_values(plan.facts, change.before), is_edit=True)
            else:
                self.expect_changes_only_to({subject for subject, _ in change.after})
            self.reached["undo past a later change"] += bool(later)

    def _sending(self, name, arguments, **options):
        pk = self.plan.pk

        @transaction.atomic
        def send(user):
            return perform_on(WorkingCopy(user, pk, locked=True), name, arguments, **options)

        return send

    def _setting(self, line, field, value):
        """The operation that a page sends for this, with the times that the page shows."""
        scenario, id_ = parse_scenario(self.plan.row.document), self.plan.facts[line, "id"]
        run = scenario.runs[id_]
        if field in ("weight", "id"):
            name, arguments = "change", {"kind": "runs", "id": id_, "new_id" if field == "id" else field: value}
        elif field in ("trip", "dwell", "pick_up"):
            name, arguments = "change_stop", {"run": id_, "position": 1, "way": list(run.way), field: str(value)}
            value = value if field == "pick_up" else (value * 60, value * 60)
        elif run.repeat < 2 or self.plan.facts[line, "other trains"]:
            return None  # A remedy has cut the run, and the model does not follow its trains any further.
        elif field == "repeat":
            last_s = pattern_of(scenario, run).first_s + (value - 1) * HOUR_S
            name, arguments = "set_pattern", {"run": id_, "last": short_clock(last_s)}
        else:
            days = {"days": ["wed"]} if value else {}
            name, arguments = "cancel_trains", {"run": id_, "first": short_clock(train_times(scenario, run)[1]), **days}
            value &= run.days(2).weekdays
        return Operation(name, arguments, {(line, field): value})

    def _is_allowed(self, values):
        """Whether these facts may be set. None where that depends on more than the model knows."""
        plan, after = self.plan, with_values(self.plan.facts, values)
        ids = [after[line, "id"] for line in lines_in(after)]
        fixed = {request.line for request in plan.fixed}
        away = {one.line for one in plan.requests_in(*ENDED, *PROMISED)} - fixed
        if len(set(ids)) < len(ids) or away & set(lines_in(after)):
            return False
        if any(line in fixed and field in (*PATH, "id") for line, field in values):
            return False
        if CALENDAR in values and plan.requests_in(*PROMISED):
            return None
        needs_kept_id = any(field == "id" for _, field in values) and any(map(plan.stands_aside, plan.requests))
        ends = {end for (_, field), link in after.items() if field == "link" for end in link[:2]}
        return None if needs_kept_id or not ends <= set(lines_in(after)) else True


def _is_apart(values, changes):
    """True if the changes cannot stand in the way of setting these facts, else None."""
    for change in changes:
        for subject, field in change.after:
            mine = {own for line, own in values if line == subject}
            is_whole = field == "id" or "id" in mine or not change.is_edit
            has_link = any(own == "link" for _, own in (*values, (subject, field)))
            if has_link or (mine and (is_whole or (field in _TRAINS and mine & _TRAINS))):
                return None
        if not change.after:
            return None
    return True


def _both(a, b):
    return False if a is False else a and b
