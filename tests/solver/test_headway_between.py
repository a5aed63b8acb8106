"""Every engine, explanation and analysis follows `Section.headway_between`, also where it depends on the two runs."""

from dataclasses import asdict, dataclass, replace

import pytest

from solver.analysis.delays import delay_one
from solver.analysis.load import buffers, section_load
from solver.diagnose.waits import explain_waits
from solver.model.result import Engine, Method, Options
from solver.model.scenario import Section
from solver.solve import solve
from tests.solver.analysis import paper
from tests.solver.engine.periodic.days import line, run
from tests.solver.tiny import least_objective, tiny_scenario, verdict_on

EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]


def with_headways(scenario, minutes):
    """`minutes` has the exceptions, by the ids of the run ahead and the run behind."""

    @dataclass(frozen=True, kw_only=True)
    class ByPair(Section):
        def headway_between(self, ahead, behind):
            return 60 * minutes.get((ahead.id, behind.id), 0) or self.headway_s

        @property
        def possible_headways_s(self):
            return {self.headway_s, *(60 * value for value in minutes.values())}

    return replace(scenario, sections={id_: ByPair(**asdict(section)) for id_, section in scenario.sections.items()})


@pytest.mark.parametrize("way", EVERY_WAY)
def test_each_engine_agrees_with_exhaustive_search(way):
    for seed in range(200, 225):
        scenario = with_headways(tiny_scenario(seed), {("R0", "R1"): 4, ("R1", "R0"): 1, ("R2", "R0"): 3})
        least = least_objective(scenario)
        assert solve(scenario, Options(workers=1, **way)).objective == (least and pytest.approx(least)), f"seed {seed}"


def test_a_clash_gives_the_headway_of_its_two_trains():
    scenario = with_headways(line(run("X", "07:00"), run("Y", "07:04")), {("X", "Y"): 5})
    assert [
        violation.missing_s for violation in verdict_on(scenario, {"X": [25200, 25800], "Y": [25440, 26040]}).violations
    ] == [60]
    reasons = " ".join(solve(scenario).conflicts[0].reasons)
    assert "A–B has a headway of 2–5 min, depending on which train follows which." in reasons
    assert "With a headway of 5 min, Y may follow at 07:05, but is due at 07:04: 1 min is missing." in reasons


def test_a_wait_names_the_train_whose_headway_holds_it():
    late = run("Y", ["07:00", "07:09"])
    late["stops"][0]["wanted"] = {"departure": "07:00"}
    scenario = with_headways(line(run("X", "07:00"), late), {("X", "Y"): 5})
    [wait] = explain_waits(scenario, solve(scenario).times)
    assert wait.text == "The 07:05 Y leaves A 5 min later than wanted, to follow the 07:00 X on A–B."


def test_delays_load_and_buffers_count_a_headway_past_the_train_between():
    plan = paper.plan(
        paper.run("X", "A 07:00, B 07:10"), paper.run("Y", "A 07:05, B 07:15"), paper.run("Z", "A 07:10, B 07:20")
    )
    plan = replace(plan, scenario=with_headways(plan.scenario, {("X", "Z"): 9}))
    # Y has 3 min to spare behind X, and Z only 1.
    late = delay_one(plan, "mon", ("X", 1), 180).trains
    assert [(train.working.run.id, train.delays_s) for train in late] == [("X", [180, 180]), ("Z", [120, 120])]
    assert [(each.first.run.id, each.second.run.id, each.buffer_s) for each in buffers(plan, "mon")] == [
        ("X", "Y", 180),
        ("X", "Z", 60),
    ]
    # Pushed together, Z enters 9 min after X, and a next train could follow 2 min later.
    [load] = section_load(plan, "mon").values()
    assert load.occupied_s == {7: 11 * 60}
