"""Choosing a perimeter and cutting a scenario at it."""

from itertools import pairwise

import pytest

from solver.formats.perimeter import choose_perimeter, cut_to
from solver.formats.scenario import parse_scenario, with_ids
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley
from tests.solver.tiny import timetables, tiny_document, verdict_on


def railway(lines, runs=(), **lists):
    """`A B C` is a line with sections of 5 km, and `A 40 B` one section of 40."""
    sections = []
    for line in lines:
        words = line.split()
        stations = [index for index, word in enumerate(words) if not word.isdigit()]
        for a, b in pairwise(stations):
            km = int(words[a + 1]) if b > a + 1 else 5
            sections.append({"id": words[a] + words[b], "a": words[a], "b": words[b], "headway": 2, "km": km})
    nodes = [{"id": node} for node in dict.fromkeys(section[end] for section in sections for end in "ab")]
    return {
        "format": "psi-scenario/1",
        "name": "Test",
        "nodes": nodes,
        "sections": sections,
        "runs": list(runs),
        **lists,
    }


def run(id_, way, departure=None, **keys):
    """Every trip takes 5 to 6 minutes, and every dwell 1 to 2."""
    first, *others = way.split()
    start = {"node": first} | ({"departure": [departure, departure]} if departure else {})
    return {"id": id_, "stops": [start, *({"node": node, "trip": [5, 6], "dwell": [1, 2]} for node in others)], **keys}


def chosen(lines, *border, **adjustments):
    return "".join(sorted(choose_perimeter(parse_scenario(railway(lines)), border, **adjustments).stations))


STAR = ["W A B J C D E", "J F G H"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ([], "ABCDFGJ"),
        (["B K"], "ABCDFGJK"),  # A short branch is inside.
        (["C K 40 L"], "ABCDFGJK"),  # A long one ends at its first station.
        (["C K 30 L 30 W"], "ABCDFGJK"),  # So does one that leads round the border.
        (["D K"], "ABCDFGJ"),  # A branch from a border station is outside.
        (["D 12 K 12 G", "K 40 L 40 M"], "ABCDFGJKL"),  # A second line between two border stations.
        (["D 30 K 30 G"], "ABCDFGJ"),
    ],
)
def test_the_border_stations_choose_what_lies_between_and_inside(more, expected):
    assert chosen([*STAR, *more], "A, D", "g") == expected


def test_the_choice_can_be_adjusted():
    assert chosen(STAR, "A, D, G", include=["E, W"], exclude=["G"]) == "ABCDEFJW"


def test_a_name_may_hold_a_comma():
    document = railway(["A B C D"])
    document["nodes"][1]["name"], document["nodes"][3]["name"] = "Zug, Casino", "Zug"
    assert choose_perimeter(parse_scenario(document), ["Zug, Casino, Zug,"]).border == ("B", "D")


@pytest.mark.parametrize(
    ("arguments", "field", "words"),
    [
        ({"border": "A"}, "border", "at least two"),
        ({"border": "A, Venice"}, "border", "no station “Venice”"),
        ({"border": "A, B, Y"}, "border", "no track leads from Y"),
        ({"border": "A, B", "exclude": "B"}, "exclude", "no section"),
    ],
)
def test_a_choice_that_cannot_be_used_is_refused_at_its_field(arguments, field, words):
    place, cause = refusal(railway(["A B", "Y Z"]), "cut_to_perimeter", **arguments)
    assert (place, words in cause) == (field, True)


def test_a_train_keeps_its_times_its_number_and_its_wish_at_the_border():
    through = run("ic", "A B C D", "06:00", every=60, repeat=3, number={"first": 701}, omit=[{"repetitions": [2]}])
    through["stops"][0]["wanted"] = {"departure": "06:00", "weight": 3}
    del through["stops"][1]["dwell"]
    closures = [{"id": name, "section": name, "from": "01:00", "to": "02:00"} for name in ("AB", "BC")]
    document = railway(["A B C D"], [through, run("far", "C D", "07:00")], closures=closures)
    outcome = outcome_of(document, "cut_to_perimeter", border=["B", "C"])
    stops = [
        {"node": "B", "stop": False, "departure": ["06:05", "06:06"], "wanted": {"departure": "06:05", "weight": 3}},
        {"node": "C", "trip": [5, 6], "arrival": ["06:10", "06:12"]},
    ]
    assert outcome.document["runs"] == [through | {"stops": stops}]
    assert outcome.document["closures"] == closures[1:]
    assert outcome.notes == (
        "The study keeps 2 of 4 stations.",
        "1 run is cut at the border, and keeps its times there.",
        "1 run lies outside and is removed.",
    )


def test_a_train_that_leaves_and_comes_back_gives_two_tied_parts():
    change = {"id": "back", "node": "B", "from": {"run": "bus"}, "to": {"run": "loop", "visit": 2}, "max": 60}
    runs = [run("loop", "A B C B A", "06:00", number={"first": 11}), run("bus", "A B", "05:50")]
    whole = railway(["A B C"], runs, connections=[change])
    document = after(whole, "cut_to_perimeter", border="A, B")
    out, back = (element(document, "runs", id_) for id_ in ("loop", "loop (2)"))
    assert (out["stops"][-1]["arrival"], back["stops"][0]["departure"]) == (["06:05", "06:06"], ["06:18", "06:24"])
    assert out["number"] == back["number"] == {"first": 11}
    assert document["connections"] == [change | {"to": {"run": "loop (2)"}}]
    [tie] = document["dependencies"]
    assert (tie["from"], tie["to"]) == ({"run": "loop", "node": "A"}, {"run": "loop (2)", "node": "B"})
    assert (tie["min"], tie["max"]) == (18, 24)
    cut = cut_to(whole, parse_scenario(whole), {"A", "B"})
    assert cut.times({"loop": range(8)}) == {"loop": [0, 1], "loop (2)": [6, 7]}


def test_a_dependency_moves_to_the_border_and_a_turnaround_outside_leaves_a_slot():
    apart = {"from": {"run": "one", "node": "A"}, "to": {"run": "two", "node": "A"}, "min": 30, "max": 30}
    turn = {"node": "C", "from": {"run": "far"}, "to": {"run": "home"}, "min": 10, "max": 15}
    runs = [run("one", "A B C", "06:00"), run("two", "A B C"), run("far", "D C", "08:00"), run("home", "C B")]
    document = after(
        railway(["A B C D"], runs, dependencies=[apart], turnarounds=[turn]), "cut_to_perimeter", border="B, C"
    )
    [moved] = document["dependencies"]
    assert (moved["from"]["node"], moved["to"]["node"], moved["min"], moved["max"]) == ("B", "B", 28, 32)
    assert element(document, "runs", "two")["stops"][0]["departure"] == ["06:36", "06:38"]
    assert element(document, "runs", "home")["stops"][0]["departure"] == ["08:15", "08:21"]
    assert document["turnarounds"] == []


def test_a_perimeter_round_everything_changes_nothing():
    assert outcome_of(valley(), "cut_to_perimeter", border="A, C, D").edits == []


@pytest.mark.parametrize("seed", range(15))
def test_every_timetable_still_fits_after_a_cut(seed):
    document = with_ids(tiny_document(seed))
    scenario = parse_scenario(document)
    found = [times for times, _ in timetables(scenario)[::7][:10]]
    for outside in scenario.nodes if found else ():
        cut = cut_to(document, scenario, set(scenario.nodes) - {outside})
        smaller = parse_scenario(cut.document)
        assert not any(verdict_on(smaller, cut.times(times)).violations for times in found)
