from base64 import b64encode

import pytest

from solver.editing.edits import Edit
from solver.editing.merging import OverlapError, merge_demand
from solver.editing.new_network import fitted_to_network
from solver.editing.overlaps import overlap
from solver.formats.scenario import parse_scenario
from tests.solver.editing.trying import after, after_solving, element, outcome_of, refusal, valley

PEAK = "06:00–08:00"


def counts(document):
    return {flow["from"] + flow["to"]: flow["passengers"] for flow in document["demand"]["flows"]}


@pytest.fixture
def counted():
    return after(valley(), "import_demand", text="A,B,5\nA,C,10\nA,D,20\nB,D,1", between=PEAK)


def test_an_import_replaces_the_demand_or_only_its_own_flows(counted):
    file = b64encode(b"From,To,Trips\nA,C,7").decode()
    assert counts(after(counted, "import_demand", file=file, both_ways=True)) == {"AC": 7, "CA": 7}
    kept = after(counted, "import_demand", file=file, between=PEAK, keep_others=True)
    assert counts(kept) == counts(counted) | {"AC": 7}
    assert refusal(counted, "import_demand", text="A,Q,5")[0] == "text"


def test_figures_without_a_time_are_spread_over_the_hours_with_trains():
    (flow,) = after(valley(), "import_demand", text="A,C,5")["demand"]["flows"]
    assert flow["between"] == ["06:00", "08:00"]


def test_flows_are_set_scaled_and_removed(counted):
    document = after(counted, "set_flow", origin="A", destination="B", between="6-8")
    assert counts(after(document, "scale_demand", percent=50, station="D")) == {"AC": 10, "AD": 30, "BD": 1.5}
    assert "demand" not in after(document, "remove_flows")
    assert after(after(document, "change_demand", wait=1), "remove_flows")["demand"] == {"flows": [], "wait": 1}


def test_a_kept_estimate_is_marked_until_figures_replace_it():
    kept = after(valley(), "keep_estimate")
    assert kept["demand"]["estimated"]
    assert "estimated" not in after(kept, "import_demand", text="A,C,5")["demand"]


def test_passengers_who_cross_a_perimeter_end_at_its_border(counted):
    cut = outcome_of(counted, "cut_to_perimeter", border=["A", "B"])
    assert counts(cut.document) == {"AB": 35}
    assert any("at the border" in note for note in cut.notes)


def test_another_network_keeps_the_flows_and_weights_of_its_stations(counted):
    own = after(after(counted, "add_station", name="E", joined_to="D"), "set_station_weight", station="B", weight=9)
    own = after(own, "set_flow", origin="A", destination="E", between=PEAK, passengers=3)
    laid = own | {key: valley()[key] for key in ("nodes", "sections")}
    fitted = fitted_to_network(own, parse_scenario(own), laid)
    assert (counts(fitted), element(fitted, "nodes", "B")["weight"]) == (counts(counted), 9)


def test_two_changes_meet_only_in_the_same_flow(counted):
    def setting(destination, passengers):
        changed = after(counted, "set_flow", origin="A", destination=destination, between=PEAK, passengers=passengers)
        return Edit("scenario", "demand", counted["demand"], changed["demand"])

    assert not overlap(setting("B", 6), setting("C", 0))
    assert overlap(setting("B", 6), setting("B", 0))
    merged = merge_demand(counted["demand"], setting("B", 6).after, setting("C", 0).after)
    assert counts({"demand": merged}) == {"AB": 6, "AD": 20, "BD": 1}
    with pytest.raises(OverlapError):
        merge_demand(counted["demand"], setting("B", 6).after, setting("B", 0).after)


def test_a_connection_is_adopted_only_while_its_trains_meet_as_they_did():
    document = valley() | {"connections": []}
    times = {"up": [21960, 22380, 22440, 22980], "bus": [24600, 25320]}
    holds, stale = (f'["B", {gap_s}, ["up", 1, 2], ["bus", 0, 1]]' for gap_s in (420, 300))
    (adopted,) = after_solving(document, times, "adopt_connections", connections=[stale, holds, holds])["connections"]
    assert (adopted["from"], adopted["to"], adopted["max"]) == ({"run": "up", "repetition": 2}, {"run": "bus"}, 9)
