"""Locking lines, categories and operators."""

import pytest

from solver.formats.scenario import parse_scenario
from solver.remedies.repair import repair
from tests.solver.editing.lake import clocks, lake
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley


@pytest.mark.parametrize("chosen", [{"lines": ["IC1"]}, {"categories": ["IC"]}, {"operators": "Federal"}])
def test_a_lock_pins_the_minutes_on_show_and_unlocking_brings_the_slots_back(chosen):
    locked = after(lake(), "lock_trains", **chosen)
    express, local = locked["runs"]
    assert express["pinned"]
    assert (express["stops"][0]["departure"], express["stops"][2]["arrival"]) == (["08:00"] * 2, ["08:20"] * 2)
    assert local == lake()["runs"][1]
    assert after(locked, "unlock_trains", **chosen) == lake()
    assert after(locked, "unpin_trains", run="express") == lake()


def test_the_earlier_slots_move_with_a_locked_run():
    moved = after(after(lake(), "lock_trains", lines=["IC1"]), "move_trains", run="express", by=10)
    assert after(moved, "unlock_trains")["runs"][0]["stops"][0]["departure"] == ["08:05", "08:15"]


def test_runs_that_were_pinned_by_hand_are_left_alone():
    pinned = after(lake(), "pin_trains", run="local")
    outcome = outcome_of(after(pinned, "lock_trains", lines=["IC1", "S2"]), "unlock_trains")
    assert outcome.document == pinned
    assert outcome.notes[-1].startswith("1 run stays pinned")


def test_a_run_whose_link_has_gone_meanwhile_gets_a_slot():
    document = valley()
    del element(document, "runs", "bus")["stops"][0]["departure"]
    locked = after(document, "lock_trains", lines=["bus"])
    assert after(locked, "unlock_trains")["runs"] == document["runs"]
    alone = after(after(locked, "remove", kind="connections", id="meet"), "unlock_trains")
    assert "departure" in element(alone, "runs", "bus")["stops"][0]


def test_a_correction_moves_only_the_estimated_times_of_a_locked_run():
    outcome = outcome_of(after(lake(), "lock_trains", lines=["IC1"]), "set_tracks", first="A", last="D")
    assert outcome.document["runs"][0]["stops"][1]["departure"] == ["08:12", "08:12"]
    assert clocks(outcome.times["express"]).endswith("08:30")


def test_a_repair_moves_the_other_trains():
    document = after(lake(), "lock_trains", lines=["IC1"])
    express = element(lake(), "runs", "express")
    express["stops"][0]["departure"] = ["08:01", "08:01"]
    document["runs"][1] = express | {"id": "relief", "line": "IC2"}
    repaired = repair(parse_scenario(document))
    assert [clocks(repaired.times[run][:1]) for run in ("express", "relief")] == ["08:00", "08:02"]


def test_nothing_and_unknown_names_are_refused():
    assert refusal(lake(), "lock_trains")[0] == "lines"
    assert refusal(lake(), "lock_trains", operators=["Nobody"]) == ("operators", "no run has the operator “Nobody”")
    assert refusal(lake(), "unlock_trains")[1] == "none of these trains is locked"
