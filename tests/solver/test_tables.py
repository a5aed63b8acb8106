from solver.analysis.line_tables import Mark, line_tables, runs_by_line
from tests.solver.plots.railways import railway, trains


def one_line(*ways, **runs):
    return railway(*ways, runs={way: {"line": "S1"} | runs.get(way, {}) for way in ways})


def rows(table):
    return [
        (row.node, row.event, *(cell // 60 if isinstance(cell, int) else cell for cell in row.cells))
        for row in table.rows
    ]


def test_each_direction_has_a_table_with_its_short_workings_in_order():
    scenario = one_line("ABC", "CBA", "BC", "AB")
    there, back = line_tables(scenario, trains(scenario, ABC=60, CBA=60, BC=65, AB=90))
    assert (there.direction, back.direction) == ("A → C", "C → A")
    assert rows(there) == [
        ("A", "dep", None, 60, 90),
        ("B", "arr", None, 70, 100),
        ("B", "dep", 65, 70, None),
        ("C", "arr", 75, 80, None),
    ]


def test_a_station_that_all_pass_has_no_row_and_another_way_is_marked():
    scenario = one_line("AXBC", "AC")
    [table] = line_tables(scenario, trains(scenario, AXBC=0, AC=60))
    assert rows(table) == [("A", "dep", 0, 60), ("B", "dep", 20, Mark.OTHER_WAY), ("C", "arr", 30, 70)]


def test_a_node_visited_twice_has_two_rows():
    scenario = one_line("ABA")
    [table] = line_tables(scenario, trains(scenario, ABA=0))
    assert rows(table) == [("A", "dep", 0), ("B", "dep", 10), ("A", "arr", 20)]


def test_a_day_leaves_out_the_trains_that_do_not_run():
    scenario = one_line("AB", AB={"every": 60, "repeat": 3, "omit": [{"repetitions": [2], "days": ["sun"]}]})
    [table] = line_tables(scenario, trains(scenario, AB=0), "sun")
    assert [column.repetition for column in table.columns] == [1, 3]


def test_lines_are_in_the_order_in_which_people_count():
    assert list(runs_by_line(railway("AB", "BA", runs={"AB": {"line": "S10"}, "BA": {"line": "S2"}}))) == ["S2", "S10"]
