import pytest

from solver.editing import typed
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley


@pytest.mark.parametrize(
    ("reader", "text", "value"),
    [
        (typed.duration, "2:30", 150),
        (typed.duration, "21′12″", 1272),
        (typed.duration_range, "2'-3'5", (120, 185)),
        (typed.duration, " 2,5 min", 150),
        (typed.signed_duration, "−0:20", -20),
        (typed.duration_range, "7-8:30", (420, 510)),
        (typed.duration_range, [0.5, 1], (30, 60)),
        (typed.clock, "736", 27360),
        (typed.clock, "24.20", 87600),
        (typed.slot, "7:36 +-3", (27180, 27540)),
        (typed.slot, "00:01 ±3", (0, 240)),
        (typed.slot, "7:30 to 7:40:30", (27000, 27630)),
    ],
)
def test_typed_values_are_read(reader, text, value):
    assert reader(text) == value


@pytest.mark.parametrize("reader", [typed.duration, typed.duration_range, typed.clock, typed.slot, typed.number])
@pytest.mark.parametrize("value", ["soon", "nan", "1e999", "7:61", True, {}, [1, 2, 3]])
def test_nonsense_gets_advice(reader, value):
    with pytest.raises(typed.UnreadableError):
        reader(value)


def test_a_blank_value_removes_its_key():
    document = after(valley(), "change", kind="sections", id="BC", tracks="", crossing="0:30")
    assert element(document, "sections", "BC") == {"id": "BC", "a": "B", "b": "C", "headway": 2, "crossing": 0.5}


def test_a_renamed_node_takes_its_references_along():
    document = after(valley(), "change", kind="nodes", id="B", new_id="Bridge")
    assert "'B'" not in str(document)
    assert [node["id"] for node in document["nodes"]] == ["A", "Bridge", "C", "D"]


def test_a_renamed_run_or_section_does_too():
    assert after(valley(), "change", kind="runs", id="bus", new_id="7")["connections"][0]["to"] == {"run": "7"}
    assert after(valley(), "change", kind="sections", id="BC", new_id="top")["closures"][0]["section"] == "top"
    assert refusal(valley(), "change", kind="runs", id="bus", new_id="up")[0] == "new_id"


def test_removing_says_what_depends_on_it_or_takes_that_along():
    _, cause = refusal(valley(), "remove", kind="nodes", id="C")
    assert cause == (
        "this station is needed by the section B–C; the run up; the closure of B–C from 22:00; "
        "the connection from up to bus at B"
    )
    document = after(valley(), "remove", kind="sections", id="BC", with_dependents=True)
    assert ([run["id"] for run in document["runs"]], document["closures"], document["connections"]) == (["bus"], [], [])


def test_a_run_that_hung_on_a_removed_link_keeps_its_times():
    document = valley()
    del document["runs"][1]["stops"][0]["departure"]
    outcome = outcome_of(document, "remove", kind="connections", id="meet")
    # The second train reaches B between 06:40 and 06:47, and the bus left 2 to 10 min later.
    assert outcome.document["runs"][1]["stops"][0]["departure"] == ["06:42", "06:57"]
    assert "bus" in outcome.notes[0]


def test_runs_stay_on_their_section_when_a_parallel_one_is_added():
    document = after(valley(), "add", kind="sections", a="B", b="A", headway="3")
    assert document["sections"][-1]["id"] == "B–A"
    assert document["runs"][0]["stops"][1]["via"] == "AB"


def test_unknown_and_missing_arguments_are_named():
    assert refusal(valley(), "change", kind="nodes", id="A", platforms=2)[0] == "platforms"
    assert refusal(valley(), "change", kind="nodes") == ("id", "is needed")
    assert refusal(valley(), "juggle")[0] == "operation"
