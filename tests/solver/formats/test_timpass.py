import gzip
import re

import pytest

from solver.engine.pesp.instance import Arc
from solver.engine.pesp.routed.instance import Pair
from solver.formats.pesp import read_pesp
from solver.model.errors import BadInputError
from tests.material import psiweb

FILES = {
    "Config.csv": '# config_key; value\nptn_name; "Two lines"\nperiod_length; 20\nean_change_penalty; 5\n',
    "Events.csv": '1; "departure"; 7; 1; >; 1\n2; "arrival"; 8; 1; >; 1\n'
    '4; "departure"; 8; 2; >; 1\n3; "arrival"; 9; 2; >; 1\n',
    "Activities.csv": '1; "drive"; 1; 2; 4; 6\n2; "drive"; 4; 3; 3; 3\n3; "change"; 2; 4; 2; 21\n'
    '4; "headway"; 1; 4; 3; 17\n',
    "OD.csv": "# origin; destination; customers\n7; 9; 10\n7; 8; 1\n7; 7; 4\n7; 99; 0\n",
}


def saved(folder, **changed):
    for name, text in FILES.items():
        if (text := changed.get(name.removesuffix(".csv"), text)) is not None:
            (folder / name).write_text(text)
    return folder


def test_a_folder_is_read_with_its_stops_and_passengers(tmp_path):
    file = read_pesp(saved(tmp_path))
    routed = file.routed
    assert file.event_ids == (1, 2, 4, 3)
    assert routed.instance.arcs == (Arc(0, 1, 4, 6), Arc(2, 3, 3, 3), Arc(1, 2, 2, 21), Arc(0, 2, 3, 17))
    assert (routed.instance.period, routed.change_penalty, routed.rides, routed.changes) == (20, 5, {0, 1}, {2})
    assert (routed.stop, routed.pairs) == ((0, 1, 1, 2), (Pair(0, 2, 10), Pair(0, 1, 1)))
    assert read_pesp(tmp_path / "Activities.csv").routed == routed


def test_a_spreadsheets_doubled_quotes_change_nothing(tmp_path):
    expected = read_pesp(saved(tmp_path)).routed
    quoted = {name: re.sub(r' "(\w+)"', r'" ""\1"""', FILES[f"{name}.csv"]) for name in ("Events", "Activities")}
    assert '1;" ""drive"""; 1' in quoted["Activities"]
    assert read_pesp(saved(tmp_path, **quoted)).routed == expected


def test_names_in_any_case_gzip_and_a_spreadsheets_headings_change_nothing(tmp_path):
    expected = read_pesp(saved(tmp_path)).routed
    (tmp_path / "OD.csv").unlink()
    (tmp_path / "od.csv.gz").write_bytes(gzip.compress(b"origin,destination,customers\r\n7,9,10.0\r\n7,8,1\r\n"))
    assert read_pesp(tmp_path).routed == expected


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        ({"OD": None}, "a TimPassLib folder also needs OD.csv"),
        ({"Config": "period_length; 20"}, "Config.csv: needs a line for ean_change_penalty"),
        ({"Events": '1; "departure"; 7\n1; "arrival"; 8'}, "line 2: another event has the id 1 too"),
        ({"Events": '1; "start"; 7'}, "line 1: the type must be departure or arrival, not 'start'"),
        ({"Activities": '1; "drvie"; 1; 2; 4; 6'}, "line 1: the type is 'drvie'; passengers take only drive"),
        ({"Activities": '1; "drive"; 1; 5; 4; 6'}, "line 1: event 5 is not among the 4 events"),
        ({"Activities": '1; "drive"; 1; 2; -1; 6'}, "its lower bound cannot be -1"),
        ({"Activities": '1; "drive"; 1; 2; 4'}, "line 1: needs 6 values"),
        ({"Activities": "1; drive; 1; 2; 1e9; 1e9\n2; drive; 4; 3; 1e9; 1e9"}, "use a coarser unit"),
        ({"OD": "7; 99; 1"}, "OD.csv, line 1: stop 99 has no event"),
        ({"OD": "7; 8; 0.5"}, "customers must be a whole number"),
        ({"OD": "# none"}, "OD.csv: holds no pairs"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(tmp_path, changed, fault):
    with pytest.raises(BadInputError, match=fault):
        read_pesp(saved(tmp_path, **changed))


def test_the_command_makes_the_change_as_short_as_it_can_be(tmp_path):
    done = psiweb("pesp", saved(tmp_path), "-o", tmp_path / "times")
    assert f"optimal: total travel time {10 * (4 + 2 + 5 + 3) + 4}" in done.stdout
    times = dict(map(int, line.split("; ")) for line in (tmp_path / "times").read_text().splitlines())
    assert [(times[event] - times[1]) % 20 for event in (2, 4, 3)] == [4, 6, 9]
