import json

import pytest

from tests.material import CASES, psiweb


def solve(tmp_path, name, *flags):
    output = tmp_path / "timetable.json"
    done = psiweb("solve", CASES / f"{name}.json", "-o", output, *flags)
    return done, json.loads(output.read_text()) if output.exists() else None


def test_solve_tells_the_period_that_it_chose(tmp_path):
    done, timetable = solve(tmp_path, "assumption-1", "--method", "periodic", "--formulation", "nodes")
    assert (done.returncode, timetable["status"], timetable["objective"]) == (0, "optimal", 80)
    assert "at T = 120 min" in done.stdout


def test_a_broken_first_assumption_is_bad_input(tmp_path):
    done, timetable = solve(tmp_path, "assumption-1", "--method", "periodic", "--period", "60")
    assert (done.returncode, timetable) == (2, None)
    assert "Assumption 1 fails" in done.stderr


def test_a_broken_second_assumption_leaves_the_answer_open(tmp_path):
    done, timetable = solve(tmp_path, "assumption-2", "--method", "periodic", "--period", "60")
    assert (done.returncode, timetable["status"]) == (3, "unknown")
    assert "Assumption 2 fails" in done.stdout


@pytest.mark.parametrize("flag", [("--period", "60"), ("--formulation", "nodes")])
def test_its_flags_need_the_method(tmp_path, flag):
    done, timetable = solve(tmp_path, "classes", *flag)
    assert (done.returncode, timetable) == (2, None)
    assert f"{flag[0]}: only the periodic method" in done.stderr


def test_staying_close_needs_the_exact_method(tmp_path):
    done, timetable = solve(tmp_path, "classes", "--method", "periodic", "--close-to", tmp_path / "earlier.json")
    assert (done.returncode, timetable) == (2, None)
    assert "only the exact method" in done.stderr


def test_inspect_counts_classes_and_the_pesp():
    report = json.loads(psiweb("inspect", CASES / "apart-in-the-day.json", "--period", "60", "--json").stdout)
    assert (report["classes"], report["assumption_1_holds"], report["assumption_2_holds"]) == (2, True, True)
    # The zero node and 4 events; 4 slots and 2 trips.
    assert report["pesp"] == {"events": 5, "arcs": 6, "cycles": 2}


def test_inspect_names_each_failure():
    done = psiweb("inspect", CASES / "assumption-2.json", "--period", "60")
    assert done.returncode == 0
    assert "Assumption 1 holds." in done.stdout
    assert "X and Y can meet between A and B at about 07:30" in done.stdout
