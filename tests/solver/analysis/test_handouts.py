"""Corridor tables, footnotes, variants by date, and through trains. Every trip takes ten minutes."""

from dataclasses import replace

from solver.analysis.departures import departure_boards
from solver.analysis.handouts.corridor_tables import corridor_tables
from solver.analysis.handouts.footnotes import Footnotes
from solver.analysis.handouts.printed import explained, printed
from solver.analysis.line_tables import line_tables
from tests.solver.plots.railways import railway, trains

SPRING = {"from": "2027-01-04", "to": "2027-04-25"}


def read(table, scenario, day=None):
    """The table as a reader sees it, and its footnotes."""
    page = printed(table, Footnotes(scenario.calendar.chosen(day)))
    rows = [
        " ".join([row.label, *filter(None, [row.event]), *(c.text(is_public=True) + c.marks or "." for c in row.cells)])
        for row in (*page.heads, *page.rows)
    ]
    return rows, dict(explained([page]))


def stops(way, **keys):
    first, *later = ({"node": node} | keys.get(node, {}) for node in way)
    return [first | {"departure": ["00:00", "30:00"]}, *({"trip": 10, "stop": True} | stop for stop in later)]


def test_a_corridor_has_every_line_that_serves_two_of_its_stations():
    runs = {
        "ABCD": {"line": "S1", "days": ["mon", "wed", "fri"]},
        "PABCQ": {"line": "IC", "stops": stops("PABCQ", B={"stop": False})},
        "BYD": {"line": "R", "days": ["sat"]},
        "AB": {"category": "freight"},
    }
    scenario = railway("ABCD", "PABCQ", "BYD", "AB", "CQ", "DC", runs=runs)
    timed = trains(scenario, ABCD=60, PABCQ=1430, BYD=65, AB=0, CQ=0, DC=0)
    there, back = corridor_tables(scenario, timed, "ABCD")
    assert read(there, scenario) == (
        [
            "Line R S1 IC",
            "Days Sat A .",
            "From . . P",
            "A dep . 01:00 00:00",
            "B dep 01:05 01:10 |",
            "C arr ≀ 01:20 00:20",
            "C dep ≀ 01:20 .",
            "D arr 01:25 01:30 .",
            "To . . Q",
        ],
        {"|": "Passes without stopping", "≀": "Takes another way", "A": "Runs Mon, Wed, Fri."},
    )
    assert (back.direction, len(back.columns)) == ("D → C", 1)


def test_a_train_that_turns_back_is_in_both_directions_and_a_ring_in_one():
    scenario = railway("ABCB", "ABCDA")
    there, back = corridor_tables(scenario, trains(scenario, ABCB=0), "ABC")
    assert (there.direction, there.columns[0].destination, back.direction) == ("A → C", "B", "C → B")
    [ring] = corridor_tables(scenario, trains(scenario, ABCDA=0), "ABCDA")
    assert [row.cells for row in ring.rows] == [(0,), (600,), (1200,), (1800,), (2400,)]


def test_stops_have_their_marks_and_nobody_is_invited_to_board_where_the_train_only_sets_down():
    keys = {
        "A": {"set_down": "no"},
        "B": {"set_down": "no"},
        "C": {"pick_up": "request", "approximate": True},
        "D": {"pick_up": "no"},
    }
    scenario = railway("ABCDE", runs={"ABCDE": {"stops": stops("ABCDE", **keys)}})
    [table] = line_tables(scenario, timed := trains(scenario, ABCDE=0))
    rows, footnotes = read(table, scenario)
    assert rows[1:] == ["A dep 00:00", "B dep 00:10u", "C dep 00:20xe", "D dep 00:30s", "E arr 00:40"]
    assert list(footnotes) == ["x", "s", "u", "e"]
    boards = departure_boards(scenario, timed)
    assert list(boards) == ["A", "B", "C"]
    assert ([stop.node for stop in boards["A"][0].via], boards["C"][0].marks) == (["C", "D"], "xe")


def year_of_variants():
    odd = {"ABC": ["2027-03-01"], "BCD": ["2027-03-02"], "ABCD2": ["2027-03-03", "2027-03-04"]}
    runs = {"ABCD": {"except": [date for dates in odd.values() for date in dates]}}
    runs |= {run: {"dates": dates} for run, dates in odd.items()}
    runs = {run: keys | {"line": "S1", "stops": stops(run.rstrip("2"))} for run, keys in runs.items()}
    scenario = railway(*runs, runs=runs, calendar=SPRING)
    return scenario, trains(scenario, ABCD=60, ABC=60, BCD=70, ABCD2=58)


def test_trains_that_differ_on_a_few_dates_share_a_column():
    scenario, timed = year_of_variants()
    [table] = line_tables(scenario, timed)
    rows, footnotes = read(table, scenario)
    assert rows == ["Line S1", "Notes A B C", "A dep 01:00", "B dep 01:10", "C dep 01:20", "D arr 01:30"]
    assert [text.split(" — ")[1] for text in footnotes.values()] == [
        "ends at C.",
        "starts at B.",
        "2 min earlier from A to D.",
    ]
    assert "1 Mar" in footnotes["A"]


def test_one_date_shows_its_own_train_without_footnotes():
    scenario, timed = year_of_variants()
    [table] = line_tables(scenario, timed, "2027-03-01")
    assert read(table, scenario, "2027-03-01") == (["Line S1", "A dep 01:00", "B dep 01:10", "C arr 01:20"], {})


def test_a_poster_tells_the_dates_on_which_its_train_leaves_earlier():
    scenario, timed = year_of_variants()
    [departure] = departure_boards(scenario, timed)["A"]
    assert "2027-03-02" not in departure.days
    assert [text.split(" — ")[1] for text in departure.remarks] == [
        "ends at C.",
        "leaves 2 min earlier; arrivals differ by up to 2 min.",
    ]


def test_a_variant_of_every_week_keeps_its_own_column():
    runs = {"AB": {"days": ["mon", "tue"]}, "AB2": {"days": ["sat"], "stops": stops("AB")}}
    scenario = railway(*runs, runs={run: keys | {"line": "S1"} for run, keys in runs.items()}, calendar=SPRING)
    assert len(line_tables(scenario, trains(scenario, AB=0, AB2=1))[0].columns) == 2
    [same] = line_tables(scenario, trains(scenario, AB=0, AB2=0))[0].columns
    assert len(same.days) == 3 * 16


def coupled(source, target, **more):
    link = {"node": "Y", "from": {"run": source}, "to": {"run": target}, "min": 0, "max": 9}
    runs = {run: {"line": "S1"} | more.get(run, {}) for run in (source, target)}
    return railway(source, target, runs=runs, couplings=[link])


def test_a_portion_that_splits_off_runs_through_in_the_table():
    scenario = coupled("AYB", "YC")
    [table] = line_tables(scenario, timed := trains(scenario, AYB=0, YC=11))
    rows, footnotes = read(table, scenario)
    assert rows[2:4] == ["A dep 00:00 00:00", "Y dep 00:10 00:11"]
    assert footnotes["A"] == "Splits at Y, where a portion leaves for C."
    assert footnotes["B"] == "Through portion. As far as Y it is part of the train to B."
    [trunk] = corridor_tables(scenario, timed, "AY")
    assert [column.run for column in trunk.columns] == ["AYB"]


def test_a_poster_has_both_destinations_on_the_days_on_which_the_train_splits():
    scenario = coupled("AYB", "YC", YC={"days": ["sat"]})
    board = departure_boards(scenario, trains(scenario, AYB=0, YC=11), runs={"AYB"})["A"]
    assert {one.days.describe(): [portion.destination[1:] for portion in one.portions] for one in board} == {
        "Mon–Fri, Sun": [("B", 1200)],
        "Sat": [("B", 1200), ("C", 1260)],
    }
    assert board[1].remarks == ("Splits at Y. Sit in the portion for your station.",)


def test_a_portion_that_joins_has_the_destination_of_the_whole_train():
    scenario = coupled("CY", "BYA")
    assert departure_boards(scenario, trains(scenario, CY=0, BYA=2))["C"][0].destination == ("A", "A", 22 * 60)


def test_a_train_that_changes_its_number_is_one_column_unless_it_turns_back():
    scenario = coupled("AY", "YB")
    [table] = line_tables(scenario, trains(scenario, AY=0, YB=11))
    assert [row.cells for row in table.rows] == [(0,), (660,), (1260,)]
    scenario = coupled("AY", "YA")
    assert [table.direction for table in line_tables(scenario, trains(scenario, AY=0, YA=11))] == ["A → Y", "Y → A"]


def test_platforms_stand_under_their_station():
    scenario = railway("ABC")
    timed = [replace(train, platforms=(None, "2a", None)) for train in trains(scenario, ABC=0)]
    assert read(line_tables(scenario, timed)[0], scenario)[0][2:] == ["B dep 00:10", "Platform 2a", "C arr 00:20"]
    assert departure_boards(scenario, timed)["B"][0].platform == "2a"


def test_a_poster_has_the_train_that_passes_the_border_station_but_not_the_one_to_the_depot():
    runs = {way: {"stops": stops(way, **{way[-1]: {"stop": False}})} for way in ("ABC", "ABY")}
    scenario = railway("ABC", "ABY", "CQ", runs=runs)
    [departure] = departure_boards(scenario, trains(scenario, ABC=0, ABY=30, CQ=0))["B"]
    assert (departure.destination.name, departure.remarks) == ("C", ("Passes C without stopping.",))


def test_a_corridor_has_the_train_that_stops_once_and_passes_the_border_station():
    runs = {"ABC": {"stops": stops("ABC", B={"stop": False}, C={"stop": False})}}
    scenario = railway("ABC", "CQ", runs=runs)
    [table] = corridor_tables(scenario, trains(scenario, ABC=0, CQ=0), "ABC")
    assert [column.remarks for column in table.columns] == [("Passes C without stopping.",)]
