from solver.analysis.comparison import compare
from solver.analysis.plan import Plan
from solver.model.solution import Solution
from solver.reports.changes import gain_tables
from solver.reports.documents import comparison_document
from tests.solver.editing.test_station_work import drawn, hub, platforms


def test_a_train_on_another_platform_is_a_difference_though_no_time_has_changed():
    scenario, times = drawn(hub(platforms=platforms(2)))
    before, after = (Plan(scenario, Solution(times.times, {("B in", 2): (None, id_)})) for id_ in "12")
    comparison = compare(before, after)
    [change] = comparison_document(comparison)["platforms"]
    assert [change[key] for key in ("run", "repetition", "node", "before", "after")] == ["B in", 2, "H", "1", "2"]
    [row] = next(table for table in gain_tables(comparison) if table.title == "Changed platforms").rows
    assert (row[:2], row[-2:], comparison.moved) == (("H", "B"), ("1", "2"), [])
    assert compare(before, before).replatformed == []
