"""Boxes and corridors are edited like anything else, and every timetable is shown with the newest ones."""

from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule

from services.solves.selectors import timetable_view
from tests.stateful.features.editing import Editing, Operation
from tests.stateful.railway import layout_facts, layout_in
from tests.stateful.team import picks

ARRANGEMENTS = [
    *(Operation("place_boxes", {"places": {"B": [x, 0]}}, {("box B", "layout"): (x, 0)}) for x in (280, 560)),
    *(
        Operation("save_corridor", {"name": "Valley", "stations": list(way)}, {("corridor Valley", "layout"): way})
        for way in ("AB", "ABC")
    ),
]


class Arranging(Editing):
    @rule(operation=st.sampled_from(ARRANGEMENTS), by=picks)
    def arrange(self, operation, by):
        self.send(operation, by=by)

    @invariant()
    def members_see_the_newest_layout(self):
        if self.plan.published:
            view = timetable_view(user=self.in_turn(self.members), solve=self.plan.published[-1].row)
            assert layout_facts(view.scenario) == layout_in(self.plan.facts)
