import pytest

from solver.formats.scenario import parse_scenario
from solver.plots.schematic import spots_of
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley


def test_a_station_is_joined_to_one_named_in_any_case():
    document = after(valley(), "add_station", name="Lake", joined_to=" c", tracks=1, km="4,5", passing=False)
    assert document["nodes"][-1] == {"id": "Lake", "passing": False}
    assert document["sections"][-1] == {"id": "C–Lake", "a": "C", "b": "Lake", "headway": 2, "km": 4.5, "tracks": 1}
    assert refusal(document, "add_station", name="Lake")[0] == "name"
    assert refusal(document, "add_station", name="Hill", joined_to="Sea")[0] == "joined_to"


@pytest.mark.parametrize(
    "places", [{}, {"A": {"x": 5, "y": 7}}, {n: {"lat": i, "lon": 9} for i, n in enumerate("ABCD")}]
)
def test_moving_one_station_leaves_the_others_where_they_were_drawn(places):
    document = valley()
    for node in document["nodes"]:
        node |= places.get(node["id"], {})
    before = spots_of(parse_scenario(document))
    assert spots_of(parse_scenario(after(document, "place_station", id="B", x=33, y=44))) == before | {"B": (33, 44)}


def test_a_stretch_closes_each_of_its_sections_overnight():
    closures = after(valley(), "close_stretch", first="A", last="D", start="23", end="4:30", days=["sun"])["closures"]
    assert [(one["section"], one["to"], one["days"]) for one in closures[1:]] == [
        ("AB", "28:30", ["sun"]),
        ("BD", "28:30", ["sun"]),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "C\tLake\tsingle\t4.5\nA\tB\t\t7",
        "\ufeffFrom;To;Length (km);Track\r\nc;Lake;4,5;1\r\n;;;\r\nB;A;7;\r\n",
        'km,a,b,tracks\n"4,5",C, Lake ,Single\n7,A,B,\n\n',
    ],
)
def test_pasted_sections_are_added_or_changed_however_they_were_copied(text):
    document = after(valley(), "paste_rows", kind="sections", text=text)
    assert element(document, "sections", "AB") == {"id": "AB", "a": "A", "b": "B", "headway": 2, "km": 7}
    assert document["sections"][3:] == [{"id": "C–Lake", "a": "C", "b": "Lake", "headway": 2, "km": 4.5, "tracks": 1}]


def test_stations_and_closures_can_be_pasted():
    document = after(valley(), "paste_rows", kind="nodes", text="Code\tStation\tLoop\tLatitude\nB\tBrook\tno\t47,1")
    assert element(document, "nodes", "B") == {"id": "B", "name": "Brook", "passing": False, "lat": 47.1}
    closure = after(document, "paste_rows", kind="closures", text="AB\t1:00\t4:00\tSat, Sun")["closures"][-1]
    assert closure == {"id": "closure-1", "section": "AB", "from": "01:00", "to": "04:00", "days": ["sat", "sun"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Lake\tyes\nHill\tyes\tmany", "row 2, tracks: write a whole number"),
        ("Lake\tperhaps", "row 1: 'perhaps' is neither yes nor no"),
        ("Station\tHeight\nLake\t400", "has no “Height”"),
        ("Lake\tyes\t1\t2\t1\tspare", "row 1 has a cell without a column"),
        ("x\n" * 1001, "1 to 1,000 rows"),
    ],
)
def test_a_faulty_paste_names_its_row(text, cause):
    field, said = refusal(valley(), "paste_rows", kind="nodes", text=text)
    assert (field, cause in said) == ("text", True), said


def sections(document):
    return [(one["a"], one["b"], one.get("tracks"), one.get("km")) for one in document["sections"][3:]]


@pytest.mark.parametrize("kind", ["nodes", "sections", "closures"])
@pytest.mark.parametrize(
    "text",
    [
        "Von\tNach\tGleise\tLänge (km)\nC\tLake\teingleisig\t4,5",
        "Strecken 2027\n\nVON;BIS;Gleis;Laenge\nC;Lake;1;4,5",
        "De\tÀ\tVoies\tLongueur\nC\tLake\tvoie unique\t4,5",
        "Da\tA\tBinari\tLunghezza\nC\tLake\tsemplice\t4,5",
        "From\tTo\tTrack\tkm\nC\tLake\tsingle\t4.5",
        "Station\t\tDetails\t\nFrom\tTo\tTrack\tkm\nC\tLake\tsingle\t4.5",
        "C\tLake\t1\t4.5",
    ],
)
def test_a_table_of_sections_is_recognised_on_any_tab_and_in_four_languages(kind, text):
    document = after(valley(), "paste_rows", kind=kind, text=text)
    assert sections(document) == [("C", "Lake", 1, 4.5)]
    assert [node["id"] for node in document["nodes"]] == ["A", "B", "C", "D", "Lake"]


@pytest.mark.parametrize("kind", ["nodes", "sections", "closures"])
def test_stations_and_closures_are_recognised_on_any_tab(kind):
    for text in ("Bahnhof\tKreuzung\tGleise\nLake\tnein\t1", "Gare;Croisement;Voies\nLake;non;1", "Lake\tno\t1"):
        assert after(valley(), "paste_rows", kind=kind, text=text)["nodes"][4:] == [
            {"id": "Lake", "passing": False, "tracks": 1}
        ]
    for text in ("Tratta\tDa\tA\nAB\t1:00\t4:00", "Abschnitt\tVon\tBis\nAB\t1:00\t4:00", "AB\t1:00\t4:00"):
        assert after(valley(), "paste_rows", kind=kind, text=text)["closures"][1:] == [
            {"id": "closure-1", "section": "AB", "from": "01:00", "to": "04:00"}
        ]


def test_stations_may_be_called_like_a_heading_and_have_a_comma():
    assert sections(after(valley(), "paste_rows", kind="sections", text="Ende\tC\t1\t3")) == [("Ende", "C", 1, 3)]
    document = after(valley(), "paste_rows", kind="nodes", text="Lake, North\r\nHill\r\nMoor\r\n")
    assert [node["id"] for node in document["nodes"][4:]] == ["Lake, North", "Hill", "Moor"]


def test_two_rows_with_the_same_stations_are_two_sections_and_can_be_pasted_again():
    text = "C\tLake\tsingle\t4\nlake\tC\tdouble\t6"
    outcome = outcome_of(valley(), "paste_rows", kind="sections", text=text)
    assert sections(outcome.document) == [("C", "Lake", 1, 4), ("Lake", "C", 2, 6)]
    assert outcome.notes == ("Lake and C get a further section, beside the track that already joins them.",)
    assert after(outcome.document, "paste_rows", kind="sections", text=text) == outcome.document
    assert "add a column “id”" in refusal(outcome.document, "paste_rows", kind="sections", text="C\tLake\t1\t5")[1]


def test_a_later_row_does_not_overwrite_an_earlier_one():
    cause = refusal(valley(), "paste_rows", kind="nodes", text="Lake\tyes\t2\nLake\tyes\t3")[1]
    assert cause == "row 2, tracks: an earlier row gives “Lake” another value"


def test_a_gesture_does_not_double_a_section_that_a_colleague_has_drawn():
    assert refusal(valley(), "add_section", a="B", b="A", parallel=False) == ("b", "B and A are joined already")


def with_twins():
    document = valley()
    document["nodes"][2]["name"] = document["nodes"][3]["name"] = "Lake"
    return document


def test_a_name_that_two_stations_share_must_be_told_apart():
    times = {"start": "1:00", "end": "2:00"}
    assert refusal(with_twins(), "close_stretch", first="B", last="Lake", **times) == (
        "last",
        "several stations have this name; write “Lake (C)” or “Lake (D)”",
    )
    for last in ("Lake (D)", "D"):
        assert after(with_twins(), "close_stretch", first="B", last=last, **times)["closures"][-1]["section"] == "BD"
    assert "several stations" in refusal(with_twins(), "paste_rows", kind="sections", text="A\tLake\t1")[1]


def test_no_station_takes_the_name_of_another_but_twins_from_a_file_can_be_edited():
    assert refusal(valley(), "change", kind="nodes", id="A", name="B") == (
        "name",
        "another station is already called “B”",
    )
    assert refusal(with_twins(), "change", kind="nodes", id="A", new_id="Lake")[0] == "new_id"
    assert "already called" in refusal(valley(), "paste_rows", kind="nodes", text="id\tname\nA\tB")[1]
    assert (
        element(after(with_twins(), "change", kind="nodes", id="D", new_id="E", tracks=2), "nodes", "E")["tracks"] == 2
    )
