"""Edits of a scenario whose timetable on show has left a line out."""

import pytest

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.scenarios.actions import create_scenario, current_version
from services.scenarios.parsing import parsed
from services.solves.actions import keep_given_times
from services.solves.selectors import last_timetable
from solver.engine.provisional import provisional_timetable
from solver.model.errors import BadInputError
from solver.model.solution import Solution
from tests.guards.operations import junction

GONE = {"express", "back"}


@pytest.fixture
def scenario(planner, team):
    document = junction() | {"possessions": []}
    document["runs"] = [run | {"drop_cost": 100} if run["id"] in GONE else run for run in document["runs"]]
    scenario = create_scenario(user=planner, team=team, document=document)
    times = Solution.of(provisional_timetable(parsed(document)).times) | Solution(dropped=frozenset(GONE))
    keep_given_times(user=planner, version=current_version(user=planner, scenario=scenario), times=times, source="file")
    return scenario


@pytest.fixture
def edit(planner, scenario):
    return lambda name, /, **arguments: perform_on(WorkingCopy(planner, scenario.pk), name, arguments)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("change_platform", {"station": "B", "platform": "1", "name": "1a"}),
        ("merge_sections", {"first": "B", "last": "D"}),
        ("merge_stations", {"station": "H", "into": "B"}),
        ("set_tracks", {"first": "A", "last": "B", "add_loops": True}),
        ("cut_to_perimeter", {"border": ["H", "C"]}),
    ],
)
def test_they_stay_out_through_a_correction_and_its_undo(planner, scenario, edit, name, arguments):
    def on_show():
        return last_timetable(user=planner, scenario=scenario)

    before = on_show()
    revision = edit(name, **arguments).revision
    assert on_show() != before
    assert on_show().result.solution.dropped == GONE
    edit("undo", revision=revision)
    assert on_show().result.solution.dropped == GONE


def test_a_portion_that_they_get_later_is_out_with_them(planner, scenario, edit):
    edit("split_line", line="IC", station="B", to="D", name="IC D")
    runs = edit("change_platform", station="B", platform="1", name="1a").scenario.runs
    dropped = last_timetable(user=planner, scenario=scenario).result.solution.dropped
    assert sorted(runs[run].line for run in dropped) == ["IC", "IC", "IC D", "IC D"]


def test_they_are_not_locked(edit):
    with pytest.raises(BadInputError, match="gave way"):
        edit("lock_trains", lines=["IC"])
    assert {one.id for one in edit("lock_trains", lines=["IC", "S1"]).outcome.edits} == {"up", "down"}


def test_they_get_no_turnaround(edit):
    links = edit("adopt_turnarounds").scenario.links
    assert GONE.isdisjoint(end.run for link in links if link.kind == "turnaround" for end in (link.source, link.target))
