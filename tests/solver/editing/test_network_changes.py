"""What lies on the network follows when the network changes."""

import pytest

from solver.editing.new_network import fitted_to_network
from solver.formats.perimeter import cut_to
from solver.formats.possessions import sections_taken
from solver.formats.scenario import parse_scenario
from tests.guards.operations import junction
from tests.solver.editing.trying import after, element, outcome_of


def with_works(*stations, **more):
    possession = {"id": "Works", "stations": list(stations), "from": "07:00", "to": "08:00", **more}
    return junction() | {"possessions": [possession]}


def taken(document):
    """The sections that the possessions take, each with the minutes lost on it."""
    scenario = parse_scenario(document)
    found = [pair for one in scenario.possessions for pair in sections_taken(scenario, one).items()]
    assert len(found) == len(dict(found))
    return {section: lost_s / 60 for section, lost_s in found}


SLOW = {"tracks": 2, "slower": 6}
CHANGES = {
    "a halt in one of two lines": (
        with_works("B", "D", section="BD", **SLOW),
        ("insert_station", {"section": "BD", "name": "F"}),
        {"B–F": 3, "F–D": 3},
    ),
    "a halt beside the line": (
        with_works("B", "D", section="BD2"),
        ("insert_station", {"section": "BD", "name": "F"}),
        {"BD2": 0},
    ),
    "a halt in one of two lines that are both taken": (
        with_works("B", "D", **SLOW),
        ("insert_station", {"section": "BD", "name": "F"}),
        {"B–F": 3, "F–D": 3, "BD2": 6},
    ),
    "a halt goes on the way": (with_works("A", "C", **SLOW), ("remove_halt", {"station": "H"}), {"A–B": 4, "BC": 2}),
    "a halt goes at the end": (with_works("H", "C"), ("remove_halt", {"station": "H"}), {"A–B": 0, "BC": 0}),
    "a short cut": (with_works("A", "C"), ("add_section", {"a": "A", "b": "C"}), {"AH": 0, "HB": 0, "BC": 0}),
    "a section goes": (
        with_works("A", "C"),
        ("remove", {"kind": "sections", "id": "HB", "with_dependents": True}),
        {"AH": 0, "BC": 0},
    ),
    "the named section is merged away": (
        with_works("A", "C", section="HB"),
        ("merge_stations", {"station": "H", "into": "B"}),
        {"AH": 0, "BC": 0},
    ),
    "all of it is merged away": (with_works("H", "B"), ("merge_stations", {"station": "H", "into": "B"}), {}),
    "parallel sections merge": (
        with_works("B", "D", section="BD2"),
        ("merge_sections", {"first": "B", "last": "D"}),
        {"BD": 0},
    ),
    "a perimeter": (
        with_works("A", "C", **SLOW),
        ("cut_to_perimeter", {"border": ["H", "C"]}),
        {"HB": 2, "BC": 2},
    ),
    "a section's name": (
        with_works("B", "D", section="BD"),
        ("change", {"kind": "sections", "id": "BD", "new_id": "Branch"}),
        {"Branch": 0},
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_possession_keeps_its_track(change):
    document, (operation, arguments), expected = CHANGES[change]
    assert taken(after(document, operation, **arguments)) == expected


def test_a_possession_keeps_its_words_where_they_still_hold_and_the_planner_hears_of_its_loss():
    assert after(junction(), "insert_station", section="HB", name="F")["possessions"] == junction()["possessions"]
    notes = outcome_of(with_works("H", "B"), "merge_stations", station="H", into="B").notes
    assert "The possession “Works” is removed, since none of its track is left." in notes


def test_a_cut_on_import_keeps_the_track_plan_and_the_decisions_inside():
    inside = cut_to(junction(), parse_scenario(junction()), {"B", "C", "D"}).document
    scenario = parse_scenario(inside)
    assert [approach.section for approach in scenario.nodes["B"].approaches] == ["BC"]
    # From A the train needs 5 + 1 + 5 minutes to B, and stands there for one.
    assert inside["possessions"][0]["overrules"] == [{"run": "up", "departure": "07:18", "treatment": "cancel"}]
    assert taken(inside) == {"BC": 0}


def test_another_network_takes_platforms_and_possessions_along():
    document = with_works("A", "C") | {"runs": [], "connections": [], "dependencies": [], "couplings": []}
    document |= {"symmetries": [], "corridors": []}
    halted = after(document, "remove_halt", station="H")
    laid = document | {key: halted[key] for key in ("nodes", "sections")}
    assert taken(fitted_to_network(document, parse_scenario(document), laid)) == {"A–B": 0, "BC": 0}

    laid = junction() | {"nodes": after(junction(), "remove_platform", station="B", platform="1")["nodes"]}
    fitted = fitted_to_network(junction(), parse_scenario(junction()), laid)
    stop = parse_scenario(fitted).runs["up"].stops[2]
    assert (stop.platforms, stop.wanted, fitted["nodes"]) == (("2",), None, laid["nodes"])


@pytest.mark.parametrize(
    ("operation", "arguments"),
    [
        ("merge_stations", {"station": "H", "into": "B"}),
        ("merge_stations", {"station": "B", "into": "H"}),
        ("insert_station", {"section": "HB", "name": "F", "lines": ["S1"]}),
        ("remove_halt", {"station": "H"}),
        ("cut_to_perimeter", {"border": ["H", "C"]}),
        ("change", {"kind": "nodes", "id": "B", "new_id": "Z"}),
        ("change", {"kind": "sections", "id": "HB", "new_id": "Z"}),
        ("change", {"kind": "runs", "id": "up", "new_id": "Z"}),
        ("change_period", {"id": "Summer", "new_id": "School"}),
        ("remove_period", {"id": "Summer"}),
        ("remove", {"kind": "nodes", "id": "E", "with_dependents": True}),
    ],
)
def test_nothing_else_is_lost(operation, arguments):
    before, document = parse_scenario(junction()), after(junction(), operation, **arguments)
    scenario = parse_scenario(document)
    [coupling], [symmetry], [possession] = document["couplings"], scenario.symmetries, scenario.possessions
    up, junction_ = scenario.runs[coupling["from"]["run"]], scenario.nodes[coupling["node"]]
    stop = up.stops[up.way.index(junction_.id)]
    assert (stop.platforms, stop.wanted.platform) == (("1", "2"), "1")
    assert [platform.id for platform in junction_.platforms] == ["1", "2", "3"]
    assert (symmetry.one, possession.overrules[0].run) == (up.id, up.id)
    assert [days.written() for days in up.train_days] == [days.written() for days in before.runs["up"].train_days]
    assert possession.days.written() == before.possessions[0].days.written()
    assert scenario.corridors[0].stations == up.way
    [stated] = (one for one in element(document, "nodes", junction_.id).get("exclusions", ()) if "meta" not in one)
    assert stated["one"]["from"] == stop.section
    assert (junction_.approaches[0].section, junction_.approaches[0].end) == (stop.section, "left")
