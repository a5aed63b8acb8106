"""The calendar comes, moves and goes. The model knows only weekdays, which every train keeps meanwhile."""

from hypothesis import strategies as st
from hypothesis.stateful import rule

from tests.stateful.features.editing import Editing, Operation
from tests.stateful.railway import CALENDAR

SPANS = [None, ("2027-01-04", "2027-01-31"), ("2027-01-06", "2027-04-13"), ("2027-01-20", "2027-01-29")]


class Dates(Editing):
    @rule(span=st.sampled_from(SPANS))
    def change_calendar(self, span):
        """It may be refused, where a path was promised on dates that it lacks."""
        if span != self.plan.facts.get(CALENDAR):
            name, arguments = ("set_calendar", {"from": span[0], "to": span[1]}) if span else ("remove_calendar", {})
            self.send(Operation(name, arguments, {CALENDAR: span}))
