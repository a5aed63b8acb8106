import random
from itertools import pairwise

import pytest

from solver.analysis.differences import scenario_differences
from solver.editing.bands import bands_of, bands_on
from solver.editing.line import read_line, runs_of_line
from solver.editing.slots import propagated_slots
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import BadInputError
from solver.model.links import LinkKind
from solver.model.result import Options
from solver.solve import solve
from solver.text.lapses import lapse_notes, tells_of_lapse
from tests.solver.editing.coast import bands, between, coast, trains
from tests.solver.editing.trying import after, element, refusal, valley

PEAK = {"line": "S1", "first": "7:00", "last": "8:00", "every": 15}
EVENING = {"line": "S1", "first": "20:00", "last": "23:00", "every": 60, "destination": "C", "no_further": True}


def all_day():
    return after(after(coast(), "set_band", **PEAK), "set_band", **EVENING)


def test_a_peak_and_a_short_evening_are_bands_of_both_directions():
    document = all_day()
    assert (
        between(trains(document), "06:30", "08:30") == "06:30 D, 07:00 D, 07:15 D, 07:30 D, 07:45 D, 08:00 D, 08:30 D"
    )
    assert between(trains(document), "19:00", "30:00") == "19:00 D, 19:30 D, 20:00 C, 21:00 C, 22:00 C, 23:00 C"
    # The trains out reach C at :20, so their mirror images leave it at :40.
    assert between(trains(document, "C", "B"), "19:30", "30:00") == "19:40 A, 20:40 A, 21:40 A, 22:40 A"
    assert list(bands(document)) == ["06:00–07:00 /30 D", "07:00–08:00 /15 D", "08:00–19:30 /30 D", "20:00–23:00 /60 C"]


def test_the_bands_keep_one_clock_face_when_solved():
    document = all_day()
    # Only the evening trains meet this one, and they would give way by themselves.
    stops = [{"node": "B", "departure": ["21:10", "21:10"]}, {"node": "C", "trip": 9.5}]
    document["runs"].append({"id": "freight", "stops": stops})
    times = dict(solve(parse_scenario(document)).times)
    leaving = [parse_clock(train[:-2]) for train in trains(document, "B", "C", times=times | {"freight": [0, 0]})[1:]]
    assert len({time_s % 900 for time_s in leaving}) == 1
    assert leaving[0] % 900 != 630


def test_a_band_is_changed_and_removed():
    document = after(coast(), "set_band", **PEAK)
    peak = {"line": "S1", "band": bands(document)["07:00–08:00 /15 D"]}
    moved = after(document, "change_band", **peak, first="7:30", last="8:30")
    assert between(trains(moved), "07:00", "09:00") == "07:00 D, 07:30 D, 07:45 D, 08:00 D, 08:15 D, 08:30 D, 09:00 D"
    weekdays = after(document, "change_band", **peak, days=["mon", "tue"])
    assert (trains(weekdays), trains(weekdays, day="sun")) == (trains(document), trains(coast()))
    assert after(document, "remove_band", **peak)["runs"] == coast()["runs"]
    assert refusal(moved, "remove_band", **peak)[0] == "band"


def test_the_last_band_is_cut_short_and_extended():
    band = {"line": "S1", "band": bands(coast())["06:00–22:00 /30 D"]}
    assert trains(after(coast(), "change_band", **band, last="7:00")) == ["06:00 D", "06:30 D", "07:00 D"]
    longer = after(coast(), "change_band", **band, first="5:00")
    assert (trains(longer)[0], len(longer["runs"])) == ("05:00 D", 2)


def test_trains_that_are_cut_back_keep_their_numbers_platforms_and_links():
    document = after(coast(), "add_line", origin="B", destination="E", line="bus", first="6:15", last="23:15", every=60)
    document["nodes"][1]["platforms"] = [{"id": "1"}, {"id": "2"}]
    out = element(document, "runs", "S1 to D")
    out["number"], out["stops"][1]["platforms"] = {"first": 100}, ["2"]
    document["connections"] = [{"node": "B", "from": {"run": "S1 to D"}, "to": {"run": "bus to E"}, "max": 10}]
    scenario = parse_scenario(after(document, "set_band", **EVENING | {"last": "22:00"}))
    short = scenario.runs["S1 to C"]
    assert ([short.number(n) for n in short.repetitions], short.stops[1].platforms) == ([156, 160, 164], ("2",))
    met = [one.target for link in scenario.links if link.target.run == "bus to E" for one in scenario.occurrences(link)]
    assert met == list(range(1, 18))


def test_a_band_has_its_own_dates():
    document = coast() | {"calendar": {"from": "2027-05-03", "to": "2027-05-16"}}
    document = after(document, "set_band", **PEAK, dates="2027-05-04")
    assert [len(trains(document, day=day)) for day in ("2027-05-03", "2027-05-04")] == [33, 35]


def test_what_a_band_cannot_do_is_refused_at_its_field():
    locked = after(coast(), "lock_trains", lines=["S1"])
    assert "pinned or locked" in refusal(locked, "set_band", **EVENING)[1]
    assert refusal(coast(), "set_band", **PEAK | {"every": 30})[0] == "every"
    assert refusal(coast(), "set_band", **PEAK | {"last": "6:00"})[0] == "last"
    assert refusal(coast(), "set_band", **PEAK, destination="E") == ("destination", "S1 does not come to E")
    assert refusal(coast(), "remove_band", line="S1", band=bands(coast())["06:00–22:00 /30 D"])[0] == "band"


def test_a_quarter_hourly_band_becomes_an_even_one_every_20():
    document = coast()
    for every in (15, 20):
        document = after(document, "set_band", line="S1", first="17:00", last="17:59", every=every)
    assert [train[:5] for train in trains(document) if train.startswith("17")] == ["17:00", "17:20", "17:40"]


@pytest.mark.parametrize("seed", range(8))
def test_after_any_bands_the_last_holds_and_the_other_hours_stay(seed):
    chance, document = random.Random(seed), coast()
    for _ in range(4):
        first_s, every = chance.randrange(5, 22) * 3600, chance.choice([10, 15, 20, 30, 60])
        first, last = short_clock(first_s), short_clock(first_s + chance.randrange(1, 4) * 3600 - 60)
        goal, before = chance.choice("CD"), trains(document)
        try:
            document = after(
                document,
                "set_band",
                line="S1",
                first=first,
                last=last,
                every=every,
                destination="C",
                no_further=goal == "C",
            )
        except BadInputError as error:
            assert "already" in str(error)  # noqa: PT017
        now = trains(document)
        times = [parse_clock(train[:5]) for train in now if first <= train[:5] <= last]
        assert len(times) == (parse_clock(last) + 60 - first_s) // (60 * every)
        assert all(abs(b - a - 60 * every) <= 300 for a, b in pairwise(times))
        outside = [[train for train in listed if not first <= train[:5] <= last] for listed in (before, now)]
        assert outside[0] == outside[1]


@pytest.mark.parametrize(
    ("operation", "arguments", "gap"),
    [
        ("cancel_trains", {"run": "S1 to D", "first": "19:30"}, 0),
        ("set_pattern", {"run": "S1 to D", "first": "9:00", "last": "12:00"}, 0),
        ("add_variant", {"run": "S1 to D", "first": "15:00"}, 0),
        ("move_trains", {"run": "S1 to C", "by": 4}, 240),
        ("set_pattern", {"run": "S1 to C", "first": "21:02"}, 120),
    ],
)
def test_a_tie_outlives_edits_of_its_runs(operation, arguments, gap):
    scenario = parse_scenario(after(all_day(), operation, **arguments))
    ties = [link for link in scenario.links if (link.source.run, link.target.run) == ("S1 to D", "S1 to C")]
    assert {(link.gap.low % 1800, link.gap.high % 1800) for link in ties} == {(gap, gap)}
    assert all(any(not one.lapsed for one in scenario.occurrences(link)) for link in ties)
    assert propagated_slots(scenario, "S1 to C")


def test_a_portion_follows_the_bands_of_its_line():
    split = after(coast(), "split_line", line="S1", station="B", to="E")
    changed = after(after(split, "set_band", **PEAK), "set_band", **EVENING)
    scenario = parse_scenario(changed)
    count = {name: sum(len(run.repetitions) for run in runs_of_line(scenario, name)) for name in ("S1", "S1 E")}
    coupled = [one for link in scenario.links_of(LinkKind.COUPLING) for one in scenario.occurrences(link)]
    assert count["S1"] == count["S1 E"] == sum(not one.lapsed for one in coupled)
    assert solve(scenario, Options(first=True)).times


def test_a_thinner_band_makes_no_connection_lapse():
    document = after(valley(), "change", kind="runs", id="bus", line="Bus")
    element(document, "runs", "up")["repeat"] = 12
    element(document, "runs", "bus").update(every=30, repeat=11)
    scenario = parse_scenario(after(document, "set_band", line="S1", first="8:00", last="10:30", every=60))
    [note] = lapse_notes(scenario, None)
    assert "runs less often" in note
    assert not tells_of_lapse(note)


def test_directions_with_other_hours_are_bands_of_their_own():
    document = coast()
    out = document["runs"][0]
    document = after(document, "cancel_trains", run=out["id"], first="10:00", last="13:00")
    scenario = parse_scenario(document)
    found = bands_of(read_line(scenario, "S1", provisional_timetable(scenario).times))
    assert sorted(list(band.spans) for band in found) == [[False], [False], [True]]


def test_a_new_band_holds_on_all_dates_of_a_line_whose_runs_change_with_the_season():
    document = coast() | {"calendar": {"from": "2027-01-01", "to": "2027-12-31"}}
    summer = [["2027-06-01", "2027-08-31"]]
    runs = [
        (run | {"except": summer}, run | {"id": f"{run['id']} summer", "dates": summer}) for run in document["runs"]
    ]
    document = after(document | {"runs": [run for pair in runs for run in pair]}, "set_band", **PEAK)
    for day in ("2027-02-03", "2027-07-07"):
        assert between(trains(document, day=day), "07:00", "07:30") == "07:00 D, 07:15 D, 07:30 D"


def test_a_peak_is_one_band_though_its_trains_have_different_days():
    """Hourly to D, in a summer's run and a winter's, and in between to C from Monday to Saturday."""
    document = coast(every=60) | {"calendar": {"from": "2027-01-01", "to": "2027-12-31"}}
    summer = [["2027-06-01", "2027-08-31"]]
    runs = [
        (run | {"except": summer}, run | {"id": f"{run['id']} summer", "dates": summer}) for run in document["runs"]
    ]
    document |= {"runs": [run for pair in runs for run in pair]}
    short = {"line": "S1", "destination": "C"}
    weekdays = {"days": ["mon", "tue", "wed", "thu", "fri", "sat"]}
    document = after(document, "set_band", first="6:00", last="20:00", every=30, **weekdays, **short)

    def listed(document):
        scenario = parse_scenario(document)
        found = bands_on(bands_of(read_line(scenario, "S1")), scenario.calendar.day("2027-02-03"))
        spans = [band.spans[False] for band in found if band.end == 2 and False in band.spans]
        return [(short_clock(span.first_s), short_clock(span.last_s), span.every_s // 60) for span in spans]

    assert listed(document) == [("06:00", "20:00", 30)]
    peak = after(document, "set_band", first="7:00", last="8:20", every=15, **short)
    assert listed(peak) == [("06:00", "07:00", 30), ("07:00", "08:15", 15), ("08:30", "20:00", 30)]


def test_a_band_that_adds_a_day_to_two_trains_does_not_report_it_of_the_whole_run():
    document = coast(days=["mon"])
    changed = after(document, "set_band", line="S1", first="7:00", last="7:40", every=30, days=["mon", "tue"])
    out = next(
        one for one in scenario_differences(parse_scenario(document), parse_scenario(changed)) if one.id == "S1 to D"
    )
    assert [detail[0].split()[0] for detail in out.details] == ["Trains"]
