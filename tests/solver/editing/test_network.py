import pytest

from solver.formats.scenario import parse_scenario
from solver.plots.schematic import spots_of
from tests.solver.editing.trying import after, element, refusal, valley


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
