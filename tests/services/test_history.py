import pytest

from services.errors import ForbiddenError
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.scenarios.history import name_version
from services.scenarios.models import Scenario
from services.solves.history import branch_with_timetable, restore_with_timetable, solve_versions
from services.solves.options import SolveOptions
from services.solves.selectors import last_timetable
from solver.model.errors import BadInputError
from tests.second_draft import store_second_draft
from tests.two_operators import TIMES, two_operators


def test_restoring_is_a_logged_edit_and_keeps_what_was_not_saved(planner, scenario, version, solved):
    store_second_draft(planner, scenario)
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "period", None, 60)])
    restored = restore_with_timetable(user=planner, version=version)
    scenario.refresh_from_db()
    assert scenario.document == restored.document == two_operators()
    assert (restored.number, restored.parent) == (4, version)
    assert scenario.versions.get(number=3).document["period"] == 60
    assert {edit["kind"] for edit in scenario.changes.first().edits} == {"scenario", "runs", "connections"}
    shown = last_timetable(user=planner, scenario=scenario)
    assert (shown.version, shown.result.solution, shown.result.status) == (restored, TIMES, "optimal")
    solved.refresh_from_db()
    assert solved.result.solution == TIMES


def test_restoring_what_is_there_already_changes_nothing(planner, scenario, version, solved):
    assert restore_with_timetable(user=planner, version=version) == version
    assert (scenario.versions.count(), version.solves.count(), scenario.changes.count()) == (1, 1, 0)


def test_a_branch_starts_with_the_timetable_but_not_published(planner, observer, scenario, version, published):
    store_second_draft(planner, scenario)
    first = branch_with_timetable(user=planner, version=version, name=" Variant ")
    assert (first.number, first.parent) == (1, version)
    assert first.scenario.document == two_operators() | {"name": "Variant"}
    assert last_timetable(user=planner, scenario=first.scenario).result.solution == TIMES
    assert last_timetable(user=observer, scenario=first.scenario) is None


@pytest.mark.parametrize("name", ["  ", "x" * 101])
def test_a_branch_needs_a_fit_name(planner, version, name):
    with pytest.raises(BadInputError, match="name"):
        branch_with_timetable(user=planner, version=version, name=name)
    assert Scenario.objects.count() == 1


def test_several_versions_are_queued_oldest_first_each_from_its_own_timetable(planner, scenario, version, solved):
    second = store_second_draft(planner, scenario)
    solves = solve_versions(user=planner, versions=[second.version, version], options=SolveOptions())
    assert [(solve.version, solve.start_from) for solve in solves] == [(version, solved), (second.version, second)]
    assert {solve.state for solve in solves} == {"queued"}


def test_an_observer_may_do_none_of_it(observer, version):
    for action in (name_version, branch_with_timetable):
        with pytest.raises(ForbiddenError):
            action(user=observer, version=version, name="Mine")
    with pytest.raises(ForbiddenError):
        restore_with_timetable(user=observer, version=version)
    with pytest.raises(ForbiddenError):
        solve_versions(user=observer, versions=[version], options=SolveOptions())
