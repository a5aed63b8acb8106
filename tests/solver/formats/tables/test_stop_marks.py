import pytest

from solver.formats.imports import ImportOptions, import_file
from solver.formats.reading import Action

REQUEST = {"pick_up": "request", "set_down": "request"}


def read(cell, below="", **options):
    table = f"Train,101,103\nAlder,06:00,08:00\nBirch,{cell},08:09\nCedar,06:20,08:21\n{below}"
    return import_file(table.encode(), ImportOptions(**options))


def marks_at_birch(imported):
    stop = imported.document["runs"][0]["stops"][1]
    return {key: stop[key] for key in ("pick_up", "set_down", "approximate") if key in stop}


@pytest.mark.parametrize(
    ("cell", "footnote", "marks"),
    [
        ("06:08x", "", REQUEST),
        ("06s08", "", {"pick_up": "no"}),
        ("06:08u", "", {"set_down": "no"}),
        ("~06:08", "", {"approximate": True}),
        ("x", "", REQUEST | {"approximate": True}),
        ("06:08*", "* Halt auf Verlangen", REQUEST),
        ("06:08u", "u = Stops only to set down", {"pick_up": "no"}),
        ("06:08b", "b = Hält nur zum Einsteigen", {"set_down": "no"}),
        ("06:08b", "b = Kein Ausstieg", {"set_down": "no"}),
        ("06:08†", "† Ferma solo per la discesa", {"pick_up": "no"}),
    ],
)
def test_marks_about_a_stop_are_kept(cell, footnote, marks):
    imported = read(cell, footnote)
    assert marks_at_birch(imported) == marks
    assert [note for note in imported.report if note.action is Action.LEFT_OUT] == []


@pytest.mark.parametrize("footnote", ["x = Change for the ferry", "x = Stops on request on Sundays"])
def test_a_footnote_that_says_something_else_is_listed_as_left_out(footnote):
    imported = read("06:08x", footnote)
    assert marks_at_birch(imported) == {}
    assert any("Marks" in note.message for note in imported.report if note.action is Action.LEFT_OUT)


def test_the_user_can_say_what_a_mark_means():
    assert marks_at_birch(read("06:08q", meanings=("q=set-down",))) == {"pick_up": "no"}


@pytest.mark.parametrize(
    "row", ["Last updated,14:30", "Stand:,14:30", "Printed on 3 May,14:30", "\nTimetable office,14:30"]
)
def test_a_time_about_the_sheet_is_no_station(row):
    imported = read("06:08", row)
    assert list(imported.scenario.nodes) == ["Alder", "Birch", "Cedar"]
    assert any("14:30" in subject for note in imported.report for subject in note.subjects)


def test_a_station_that_one_train_serves_is_no_such_note():
    assert "Standish" in read("06:08", "Standish,06:30").scenario.nodes
