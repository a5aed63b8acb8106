"""Work on a station leaves promised paths alone, gives every train a platform, and can be undone."""

from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.drafts.timetable import times_on_show
from solver.model.rollout import roll_out
from tests.stateful.railway import lines_in
from tests.stateful.team import Team, picked, picks

STATION_EDITS = {
    "change_platform": {"station": "B", "platform": "1", "name": "1a"},
    "remove_platform": {"station": "B", "platform": "4"},
    "change_approach": {"station": "B", "section": "BC", "end": "left"},
    "pin_platform": {"position": 1, "platform": "4", "repetition": 1},
    "adopt_turnarounds": {},
    "split_line": {"station": "B", "to": "C"},
}


class Stations(Team):
    @precondition(lambda self: lines_in(self.plan.facts))
    @rule(line=picks, name=st.sampled_from(list(STATION_EDITS)), by=picks)
    def lay_out_station_and_undo(self, line, name, by):
        """The model knows no platforms, so all steps are rolled back."""
        line, plan = picked(lines_in(self.plan.facts), line), self.plan
        about = {"pin_platform": {"run": plan.facts[line, "id"]}, "split_line": {"line": line}}.get(name, {})
        steps = [("apply_layout", {"station": "B", "layout": "loop"}), (name, STATION_EDITS[name] | about)]
        promised = [plan.facts[request.line, "id"] for request in plan.fixed]

        @transaction.atomic
        def send(user):
            def draft():
                return WorkingCopy(user, plan.pk, locked=True)

            before = draft().scenario
            done = [performed for step in steps if (performed := perform_on(draft(), *step)).outcome.edits]
            after = draft().scenario
            assert all(after.runs[run].stops == before.runs[run].stops for run in promised)
            for train in roll_out(after, times_on_show(draft())):
                assert all(train.platform_at(k) for k, call in enumerate(train.calls) if call.node == "B")
            for performed in reversed(done):
                perform_on(draft(), "undo", {"revision": performed.revision})
            assert draft().scenario == before
            self.reached["station laid out and undone"] += 1
            transaction.set_rollback(True)

        self.attempt(send, self.editors, succeeds=None, by=by)
