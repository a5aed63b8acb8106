import random
from datetime import date

import pytest

from solver.check import check
from solver.formats.imports import ImportOptions, import_file, survey
from solver.model.clock import short_clock
from solver.model.errors import BadInputError
from solver.model.links import LinkKind
from solver.model.runs import Range
from tests.feeds import STOPS, feed, public_times, subjects, tables, zipped

LOCAL = "A 06:00, B 06:10 06:11, C 06:20"


def hourly(prefix, pattern, hours):
    return {f"{prefix}{hour}": pattern.replace("h", f"{hour:02}") for hour in hours}


def test_a_gap_is_an_omitted_train_and_an_odd_one_an_extra():
    imported = import_file(feed(hourly("s", "A h:00, B h:10", (6, 7, 8, 10, 11)) | {"sx": "A 07:23, B 07:33"}))
    pattern, extra = imported.document["runs"]
    assert (pattern["every"], pattern["repeat"], pattern["omit"]) == (60, 6, [{"repetitions": [4]}])
    assert "repeat" not in extra


def test_an_express_passes_the_stations_that_it_skips():
    imported = import_file(feed({"s1": LOCAL, "r1": "A 07:00, C 07:14"}))
    [express] = [train for train in imported.trains if train.run.startswith("RE")]
    assert express.calls[1] == ("B", 7 * 3600 + 420, 7 * 3600 + 420)
    assert not imported.scenario.runs[express.run].stops[1].boarding
    assert len(imported.scenario.sections) == 2


def test_an_express_overtakes_where_the_local_waits():
    # At an even speed it would pass B at 06:16, after the local has left at 06:15, and overtake on the open line.
    imported = import_file(feed({"s1": "A 06:00, B 06:09 06:15, C 06:30", "r1": "A 06:07, C 06:25"}))
    assert len(imported.scenario.sections) == 2


def test_trains_that_overtake_between_stations_get_a_parallel_section():
    imported = import_file(feed({"s1": "A 06:00, B 06:20", "r1": "A 06:05, B 06:15"}))
    assert subjects(imported, "Parallel sections") == ["A–B (2)"]


@pytest.mark.parametrize(("back", "tracks"), [("C h:00, B h:10 h:12, A h:22", 1), ("C h:05, B h:15 h:16, A h:26", 2)])
def test_single_track_is_suggested_only_where_trains_cross_in_stations(back, tracks):
    trips = hourly("s", "A h:00, B h:10 h:12, C h:22", range(6, 20)) | hourly("sb", back, range(6, 20))
    assert {section.tracks for section in import_file(feed(trips)).scenario.sections.values()} == {tracks}


def test_a_regular_quick_change_becomes_a_connection():
    trips = hourly("s", "A h:00, B h:10", range(6, 12)) | hourly("r", "B h:14, C h:30", range(6, 12))
    [link] = import_file(feed(trips), ImportOptions(window=3)).scenario.links
    assert (link.kind, link.source.node, link.gap) == (LinkKind.CONNECTION, "B", Range(120, 420))


def test_window_and_wanted_times():
    [run] = import_file(feed({"s1": LOCAL}), ImportOptions(window=7, wanted=True)).document["runs"]
    assert (run["stops"][0]["departure"], run["stops"][2]["arrival"]) == (["05:53", "06:07"], ["06:13", "06:27"])
    assert run["stops"][1]["wanted"] == {"departure": "06:11"}


def test_odd_times_are_mended_or_left_out_with_the_reason():
    trips = {"s1": "A 06:00, B, C 06:20", "s2": "A 23:55, B 00:05", "s3": "A 25:00, B 25:00"}
    imported = import_file(feed(trips | {"s4": "A 08:10, B 08:05", "s5": "A, B", "s6": "", "s7": "A 9:00, B 9:x"}))
    assert public_times(imported) == ["A 06:00, B 06:10, C 06:20", "A 23:55, B 24:05", "A 25:00, B 25:00"]
    assert subjects(imported, "run backwards") == ["s4"]
    assert subjects(imported, "without times") == ["s5", "s6"]
    assert subjects(imported, "cannot be read")[0].startswith("s7")


def test_frequencies_end_before_their_end_time():
    frequencies = "trip_id,start_time,end_time,headway_secs\ns1,07:00:00,08:00:00,1800\n"
    imported = import_file(feed({"s1": "A 00:00, B 00:10"}, frequencies=frequencies))
    assert public_times(imported) == ["A 07:00, B 07:10", "A 07:30, B 07:40"]


def test_platforms_merge_even_if_their_parent_has_no_row():
    stops = f"{STOPS}p1,Hub,47.5,8,hub\np2,Hub,47.5,8,hub\n"
    imported = import_file(feed({"s1": "A 06:00, p1 06:30", "s2": "p2 07:00, A 07:30"}, stops=stops))
    assert list(imported.scenario.nodes) == ["A", "Hub"]


def test_dates_modes_and_lines_are_offered_and_chosen():
    exceptions = "service_id,date,exception_type\nweek,20260603,2\nweek,20260606,1\n"
    data = feed({"s1": LOCAL, "r1": "A 07:00, C 07:14", "b1": "D 06:00, E 06:30"}, calendar_dates=exceptions)
    offer = survey(data)
    assert offer.default_date == date(2026, 6, 10)
    assert (len(offer.dates), offer.dates[date(2026, 6, 6)]) == (22, 2)
    assert [choice.value for choice in (*offer.modes, *offer.lines)] == ["bus", "rail", "RE", "S1"]
    assert public_times(import_file(data, ImportOptions(modes=("bus",)))) == ["D 06:00, E 06:30"]
    assert public_times(import_file(data, ImportOptions(lines=("s1",), agencies=("Bähnli",)))) == [LOCAL]
    with pytest.raises(BadInputError, match=r"no train runs on 2026-06-03.*try 2026-06-10"):
        import_file(data, ImportOptions(date=date(2026, 6, 3)))


@pytest.mark.parametrize(
    ("change", "packing"),
    [
        (lambda text: text.replace(",", ";").replace("47.", "47,"), {"encoding": "cp1252"}),
        (lambda text: text.replace("\n", "\r\n\r\n"), {"encoding": "utf-8-sig", "name": "My feed/{}.TXT"}),
        (lambda text: "Export\n\n" + text.replace(",", "\t").replace("_id", "_ID"), {"encoding": "utf-16"}),
    ],
)
def test_a_feed_as_people_save_it_gives_the_same(change, packing):
    clean = tables({"s1": LOCAL})
    saved = zipped({name: change(text) for name, text in clean.items()}, **packing)
    assert import_file(saved).document == import_file(zipped(clean)).document


def test_a_folder_is_read_like_a_zip(tmp_path):
    for name, text in tables({"s1": LOCAL}).items():
        (tmp_path / f"{name}.txt").write_text(text, encoding="utf-8")
    assert public_times(import_file(tmp_path)) == [LOCAL]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (feed({"s1": LOCAL})[:-40], "cut short"),
        (feed({"s1": LOCAL}, stop_times=tables({"s1": LOCAL})["stop_times"][:-8]), "line 4.*cut short"),
        (feed({"s1": LOCAL}, stops=f'{STOPS}F,"Open,1,2,\n'), "quotation mark"),
        (feed({"s1": LOCAL}, shapes="0" * 2**24), "unpacked it takes 16 MB"),
        (feed({"b1": LOCAL}), "modes that it has: bus"),
        (zipped({"trips": "trip_id\n"}), "lacks stops.txt"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<!DOCTYPE html>", "web page"),
        (b'{"type": "FeatureCollection"}', "neither a scenario nor"),
        (bytes(range(256)), "not a text file"),
        (b"Dear colleague,\nno times here.", "no timetable was found"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_files_are_refused_with_the_cause(data, cause):
    with pytest.raises(BadInputError, match=cause):
        import_file(data)


def _events(trains):
    """Every departure and arrival. Twins and coupled portions share theirs."""
    calls = [[call.split() for call in train.split(", ")] for train in trains]
    departures = {(call[0], call[-1]) for own in calls for call in own[:-1]}
    return departures, {(call[0], call[1]) for own in calls for call in own[1:]}


@pytest.mark.parametrize("seed", range(30))
def test_any_published_times_survive_and_keep_every_rule(seed):
    """Rings, reversals, twins, hops of no time, and trains at both ends of the day."""
    chance, trips = random.Random(seed), {}
    for pattern in range(12):
        way = [chance.choice("ABCDE")]
        while len(way) < 2 or chance.random() < 0.6:
            way.append(chance.choice([stop for stop in "ABCDE" if stop != way[-1]]))
        hops = [(chance.choice((0, 1, 8, 15, 25)), chance.choice((0, 0, 1, 6))) for _ in way[1:]]
        first, every = chance.choice((0, 300, 1400)) + chance.randrange(20), chance.choice((0, 1, 20, 30, 60, 240))
        for repetition in range(chance.randint(1, 7 if first < 1400 else 3)):
            minute = first + repetition * every
            calls = [f"{way[0]} {short_clock(60 * minute)}"]
            for index, (trip, dwell) in enumerate(hops, 1):
                arrival, minute = minute + trip, minute + trip + dwell * (index < len(hops))
                calls.append(" ".join([way[index], *dict.fromkeys(short_clock(60 * m) for m in (arrival, minute))]))
            trips[f"{'sr'[pattern % 2]}{pattern}-{repetition}"] = ", ".join(calls)
    imported = import_file(feed(trips), ImportOptions(window=chance.choice((0, 0.5, 10))))
    assert _events(public_times(imported)) == _events(trips.values())
    assert not check(imported.scenario, imported.trains).violations
