"""A line is edited in one revision, which leaves promised paths alone and can be undone."""

from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from tests.stateful.railway import lines_in
from tests.stateful.team import Team, picked, picks

LINE_EDITS = [
    ("set_band", {"first": "08:00", "last": "10:00", "every": 30}),
    ("set_band", {"first": "09:00", "last": "12:00", "every": 60, "destination": "B", "no_further": True}),
    ("set_line_stop", {"station": "B", "stop": False}),
    ("set_line_trip", {"origin": "B", "destination": "C", "trip": "8-9"}),
    ("set_line_minute", {"station": "B", "minute": 20}),
    ("set_vehicle", {"vehicle": "Intercity", "supplement": 5}),
    ("set_line_symmetry", {"symmetric": True}),
    ("add_line", {"origin": "A", "destination": "C"}),
    ("set_symmetry", {"minute": 58.5, "tolerance": 1}),
    ("make_hub", {"station": "B"}),
    ("spread_evenly", {}),
    ("remove_line", {}),
    ("insert_station", {"section": "BC", "name": "Halt"}),
    ("remove_halt", {"station": "B"}),
]


class Lines(Team):
    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(line=picks, edit=st.sampled_from(LINE_EDITS), by=picks)
    def edit_line_and_undo(self, line, edit, by):
        """The model knows one run for each line, so both steps are rolled back."""
        (name, arguments), line, plan = edit, picked(lines_in(self.plan.facts), line), self.plan
        about = {"insert_station": {"lines": [line]}, "make_hub": {"lines": [line]}}
        about |= {"spread_evenly": {"lines": list(lines_in(plan.facts))[:2]}}
        arguments = arguments | (about | {"remove_halt": {}, "set_symmetry": {}}).get(name, {"line": line})
        promised = [plan.facts[request.line, "id"] for request in plan.fixed]

        @transaction.atomic
        def send(user):
            draft = WorkingCopy(user, plan.pk, locked=True)
            document, before = draft.document, draft.scenario
            performed = perform_on(draft, name, arguments)
            for run in promised:
                assert performed.scenario.runs[run].stops == before.runs[run].stops
            if performed.outcome.edits:
                assert performed.revision == plan.revision + 1
                perform_on(WorkingCopy(user, plan.pk, locked=True), "undo", {"revision": performed.revision})
                assert WorkingCopy(user, plan.pk).document["runs"] == document["runs"]
                assert WorkingCopy(user, plan.pk).scenario == before
                self.reached["line edited and undone"] += 1
            transaction.set_rollback(True)

        self.attempt(send, self.editors, succeeds=None, by=by)
