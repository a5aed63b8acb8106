"""The demand is edited flow by flow, prices any timetable as it is now, and stays with the planners."""

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from services.comparisons.passengers import CURRENT, Pricing
from services.comparisons.sides import solve_side
from services.offers.selectors import known_network
from services.solves.selectors import timetable_view
from tests.stateful.features.editing import Editing, Operation
from tests.stateful.railway import demand_facts
from tests.stateful.team import picks

DEMAND_EDITS = [
    *(
        Operation(
            "set_flow",
            {"origin": a, "destination": b, "between": "8:00–10:00", "passengers": count or 0},
            {(f"flow {a}{b}", "demand"): count},
        )
        for a, b in ("AC", "CB")
        for count in (40, 70, None)
    ),
    Operation("set_station_weight", {"station": "B", "weight": 500}, {("weight B", "demand"): 500}),
]


class Passengers(Editing):
    @rule(mine=st.sampled_from(DEMAND_EDITS), theirs=st.sampled_from(DEMAND_EDITS), by=picks)
    def edit_demand_together(self, mine, theirs, by):
        """A colleague does not see the first edit, whose author then takes it back."""
        revision = self.plan.revision
        self.send(mine, by=by)
        if first := self.plan.changes_since(revision):
            self.send(theirs, by=by + 1, seen=revision)
            self.take_back(first[0], by)

    @precondition(lambda self: any(result.trains for result in self.plan.results))
    @rule()
    def count_passengers(self):
        result = next(result for result in reversed(self.plan.results) if result.trains)
        side = solve_side(user=self.planner, pk=result.pk)
        pricing = Pricing(self.planner, [side], side.scenario.choose_day("wed"), CURRENT)
        flows = [count for (subject, _), count in self.plan.facts.items() if subject.startswith("flow ")]
        assert pricing.common.is_estimate == (not flows)
        if flows:
            assert pricing.day_of(side).passengers == pytest.approx(sum(flows))

    @invariant()
    def members_see_no_demand(self):
        if self.plan.published:
            view = timetable_view(user=self.in_turn(self.members), solve=self.plan.published[-1].row)
            network = known_network(user=self.operators["Zzalp"], scenario=self.plan.row)
            assert not demand_facts(view.scenario)
            assert "demand" not in network
            assert not any("weight" in node for node in network["nodes"])
