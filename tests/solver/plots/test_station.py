"""At B: AB arrives at :10 and :40; BC leaves at :45; BA goes back at :20 and :50."""

from itertools import pairwise

import pytest

from solver.analysis.station import interchange, movements_at
from solver.engine.provisional import provisional_timetable
from solver.formats.documents import read_json
from solver.formats.scenario import parse_scenario
from solver.model.rollout import first_times
from solver.plots.occupation import occupation_of
from solver.plots.station_clock import station_clock
from tests.material import ROOT
from tests.solver.plots.railways import railway, trains

HALF_HOURLY, NINE_S = {"every": 30, "repeat": 12}, 9 * 3600
RUNS = {"AB": HALF_HOURLY | {"omit": [{"repetitions": [4]}]}, "BA": HALF_HOURLY, "BC": {"every": 60, "repeat": 5}}
TURN = {"node": "B", "from": {"run": "AB"}, "to": {"run": "BA"}, "min": 5, "max": 15}


def day_at_b(**links):
    scenario = railway("AB", "BA", "BC", runs=RUNS, **links)
    day = trains(scenario, AB=360, BA=380, BC=405)
    return scenario, day, movements_at(scenario, first_times(scenario, day), "B", "mon")


def cells(**links):
    scenario, day, _ = day_at_b(**links)
    table = interchange(scenario, first_times(scenario, day), "B", "mon", NINE_S)
    return {departure.run.id: cell for departure, cell in zip(table.departures, table.rows[0][1], strict=True)}


def test_a_proposed_connection_names_the_days_first_pair_and_counts_its_lapses():
    change = cells()["BC"].connection
    assert (change.arrival_s, change.gap_s, change.is_required) == (NINE_S + 40 * 60, 300, False)
    assert (change.link.source.repetition, change.link.target.repetition, change.holds, change.count) == (2, 1, 4, 5)


def test_the_way_back_is_a_turnaround_but_no_connection():
    cell = cells()["BA"]
    assert (cell.connection, cell.turnaround.gap_s) == (None, 600)


@pytest.mark.parametrize(("most", "is_broken"), [(40, False), (30, True)])
def test_a_required_connection_shows_its_own_trains_not_the_quickest(most, is_broken):
    link = {"node": "B", "from": {"run": "AB"}, "to": {"run": "BC"}, "max": most}
    change = cells(connections=[link])["BC"].connection
    assert (change.gap_s, change.is_required, change.is_broken) == (35 * 60, True, is_broken)


def test_the_clock_has_a_hand_for_each_train_of_the_hour():
    hands = station_clock(day_at_b()[2], NINE_S).hands
    assert sorted((hand.angle, hand.movement.arrives) for hand in hands) == [
        (60, True),
        (120, False),
        (240, True),
        (270, False),
        (300, False),
    ]


def test_labels_of_trains_in_the_same_minute_stand_apart():
    hands = station_clock(day_at_b()[2] * 9, NINE_S).hands
    for is_left in (True, False):
        heights = [hand.label[1] for hand in hands if (hand.label[0] < 0) == is_left]
        assert min(b - a for a, b in pairwise(heights)) > 15.8


def test_a_turnaround_holds_one_track_while_another_train_needs_a_second():
    scenario, day, _ = day_at_b(turnarounds=[TURN])
    occupation = occupation_of(scenario, day, "B", "mon")
    first = occupation.bars[0]
    assert (first.arrival_s, first.departure_s, first.free_s, first.label) == (22_200, 22_800, 22_860, "AB › BA")
    assert (occupation.peak.track, occupation.peak.arrival_s) == (2, 405 * 60)
    assert occupation_of(*day_at_b()[:2], "B", "mon").peak.track == 1


@pytest.mark.parametrize(("day", "minutes", "holds"), [("wed", 33, 13), ("sat", 3, 14)])
def test_a_required_connection_shows_the_trains_that_run_on_the_day(day, minutes, holds):
    """On weekdays the Branch line has no 10:05 up the branch, so those who arrive at 10:02 wait for the 10:35."""
    scenario = parse_scenario(read_json(ROOT / "psiweb/pages/teams/examples/branch-line.json"))
    times = {**provisional_timetable(scenario).times, "IR west": [60 * minute for minute in (412, 422, 423, 429)]}
    table = interchange(scenario, times, "JN", day, 10 * 3600)
    [row] = [cells for arrival, cells in table.rows if arrival.run.id == "IR west"]
    [change] = [cell.connection for cell in row if cell.connection and cell.connection.is_required]
    assert (change.arrival_s, change.gap_s) == (602 * 60, minutes * 60)
    assert (change.holds, change.count, change.is_broken) == (holds, 14, False)
