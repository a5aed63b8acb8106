"""A section's headways by category, as a list of entries: edited, merged, compared and put in the workbook."""

import pytest

from solver.analysis.differences import scenario_differences
from solver.editing.edits import differences
from solver.editing.merging import OverlapError, merge
from solver.editing.overlaps import overlap
from solver.formats.exports import export_scenario
from solver.formats.imports import import_file
from solver.formats.scenario import on_screen, parse_scenario
from solver.model.errors import BadInputError
from tests.solver.editing.trying import after, element, refusal, valley

ON_AB = {"kind": "sections", "id": "AB", "key": "headways"}
FREIGHT, EXPRESS = {"first": "G", "headway": 5}, {"second": "IC", "headway": 3}


def with_headways(*entries):
    document = valley()
    document["sections"][0]["headways"] = list(entries)
    return document


def headways(document, section="AB"):
    return element(document, "sections", section).get("headways")


def test_entries_are_added_changed_moved_and_removed():
    document = after(valley(), "add_entry", **ON_AB, first="G", second="", headway="5")
    document = after(document, "add_entry", **ON_AB, second="IC", headway="2:30")
    document = after(document, "change_entry", **ON_AB, position=1, headway=3)
    assert headways(document) == [FREIGHT, EXPRESS]
    assert headways(after(document, "move_entry", **ON_AB, position=1, by=-1)) == [EXPRESS, FREIGHT]
    for _ in range(2):
        document = after(document, "remove_entry", **ON_AB, position=0)
    assert document == valley()


def test_a_new_entry_goes_in_front_of_one_that_would_hide_it():
    document = after(with_headways(EXPRESS, FREIGHT), "add_entry", **ON_AB, first="G", second="G", headway=4)
    assert headways(document) == [EXPRESS, {"first": "G", "second": "G", "headway": 4}, FREIGHT]


def test_an_entry_is_given_to_every_section():
    document = after(with_headways(FREIGHT), "add_entry", **ON_AB, first="G", headway=6, everywhere=True)
    assert [headways(document, name) for name in ("AB", "BC", "BD")] == [[{"first": "G", "headway": 6}]] * 3


def test_the_entry_that_was_seen_is_meant_wherever_it_is_now():
    document = with_headways(EXPRESS, FREIGHT)
    assert headways(after(document, "remove_entry", **ON_AB, position=0, seen=["G", ""])) == [EXPRESS]
    assert refusal(document, "remove_entry", **ON_AB, position=0, seen=["S", ""])[0] == "position"


@pytest.mark.parametrize(
    ("operation", "arguments", "field"),
    [
        ("add_entry", {"first": "S"}, "headway"),
        ("add_entry", {"first": "S", "headway": 0}, "headway"),
        ("add_entry", {"first": "G", "headway": 4}, "first"),
        ("change_entry", {"position": 1, "first": "G", "second": ""}, "first"),
        ("change_entry", {"position": 0, "headway": ""}, "headway"),
        ("move_entry", {"position": 2, "by": -1}, "position"),
    ],
)
def test_a_fault_is_shown_at_its_field(operation, arguments, field):
    assert refusal(with_headways(FREIGHT, EXPRESS), operation, **ON_AB, **arguments)[0] == field


def test_a_faulty_entry_is_named_in_a_file_and_on_screen():
    with pytest.raises(BadInputError) as refused:
        parse_scenario(with_headways(FREIGHT, {"frist": "S", "headway": 3}))
    assert str(refused.value) == "section 'AB', headway 2, frist: unknown key; did you mean 'first'?"
    assert on_screen(refused.value).faults[0].place == "section A–B, headway 2, frist"


def test_changes_to_different_entries_neither_clash_nor_undo_each_other():
    base, slower, local = with_headways(FREIGHT, EXPRESS), FREIGHT | {"headway": 6}, {"first": "S", "headway": 1}
    mine, theirs = with_headways(slower, EXPRESS), with_headways(local, FREIGHT)
    assert not overlap(*differences(base, mine), *differences(base, theirs))
    sections = [document["sections"][0] for document in (base, mine, theirs)]
    assert merge("sections", *sections)["headways"] == [local, slower]
    swapped = with_headways(EXPRESS, FREIGHT)["sections"][0]
    assert merge("sections", sections[0], swapped, sections[1])["headways"] == [EXPRESS, slower]


def test_changing_an_entry_clashes_with_removing_it():
    base, mine, theirs = with_headways(FREIGHT), with_headways(FREIGHT | {"headway": 6}), valley()
    assert overlap(*differences(base, mine), *differences(base, theirs))
    with pytest.raises(OverlapError):
        merge("sections", *(document["sections"][0] for document in (base, mine, theirs)))


def test_the_difference_tells_each_entry():
    [difference] = scenario_differences(parse_scenario(valley()), parse_scenario(with_headways(FREIGHT, EXPRESS)))
    assert str(difference) == (
        "Section A–B changed. Headways by category: was none, now 5 min for any train behind G, "
        "3 min for IC behind any train"
    )


@pytest.mark.parametrize("format", ["xlsx", "csv"])
@pytest.mark.parametrize("entries", [[], [FREIGHT, EXPRESS | {"meta": {"why": "signals"}}]])
def test_the_workbook_gives_them_back(format, entries):
    document = with_headways(*entries)
    assert import_file(export_scenario(document, format).content).document == document


def test_a_sheet_of_headways_is_read_as_a_planner_writes_it():
    book = export_scenario(valley(), "csv").content + b"[Headways]\nSection,First,Second,Headway\nab,G,,5\n,,IC,3\n"
    assert headways(import_file(book).document) == [FREIGHT, EXPRESS]
    with pytest.raises(BadInputError, match="there is no section 'XY' in the sheet Sections"):
        import_file(book + b"XY,G,,5\n")
    with pytest.raises(BadInputError, match=r"row \d+ \(section 'BC', headway 1, headway\): is missing"):
        import_file(book + b"BC,G,,\n")
