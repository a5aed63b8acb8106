import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.material import CASES, EXPECTED, ROOT, judge, psiweb, shared


def test_solve_writes_a_timetable_that_verify_accepts_until_it_is_changed(tmp_path):
    scenario, timetable = CASES / "cross-at-the-loop.json", tmp_path / "timetable.json"
    solved = psiweb("solve", scenario, "-o", timetable)
    assert (solved.returncode, solved.stderr) == (0, "")
    document = json.loads(timetable.read_text())
    assert [document[key] for key in ("status", "objective", "bound")] == ["optimal", 49, 49]
    assert psiweb("verify", scenario, timetable).returncode == 0

    timetable.write_text(timetable.read_text().replace("07:15:00", "07:11:00").replace("07:25:00", "07:21:00"))
    verified = psiweb("verify", scenario, timetable)
    assert verified.returncode == 1
    assert "the 07:00 Up meets the 07:00 Down on the single track" in verified.stdout


@pytest.mark.parametrize(
    ("name", "flags", "exit_status", "status"),
    [("no-loop", [], 1, "infeasible"), ("classes", ["--time-limit", "0.000001"], 3, "unknown")],
)
def test_solve_writes_its_file_without_a_timetable_too(tmp_path, name, flags, exit_status, status):
    assert psiweb("solve", CASES / f"{name}.json", "-o", tmp_path / "out.json", *flags).returncode == exit_status
    document = json.loads((tmp_path / "out.json").read_text())
    assert (document["status"], document["objective"], document["bound"]) == (status, None, None)
    assert "trains" not in document


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.json", "-o", "{out}"], "missing.json: cannot be read"),
        (["solve", "{case}", "-o", "{out}/in/no/folder"], "does not exist"),
        (["solve", "{case}", "-o", "{case}"], "is the input too"),
        (["solve", "{case}", "-o", "{out}", "--time-limit", "nan"], "must be a number of seconds above 0"),
        (["verify", "{case}", "{case}"], 'must be "psi-timetable/1"'),
        (["inspect", "README.md"], "this is not a JSON file"),
    ],
)
def test_bad_input_is_exit_status_2_with_its_cause(tmp_path, arguments, cause):
    case = tmp_path / "scenario.json"
    case.write_bytes((CASES / "slots.json").read_bytes())
    done = psiweb(*(argument.format(case=case, out=tmp_path / "out.json") for argument in arguments))
    assert done.returncode == 2
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == [case]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "slots" in EXPECTED[name]])
def test_inspect_prints_the_propagated_slots(name):
    printed = json.loads(psiweb("inspect", CASES / f"{name}.json", "--json").stdout)
    assert EXPECTED[name]["slots"].items() <= printed["slots"].items()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_writes_the_best_timetable_so_far(tmp_path):
    scenario, timetable, log = shared("scenarios/zug.json"), tmp_path / "timetable.json", tmp_path / "progress.jsonl"
    flags = ["-o", timetable, "--time-limit", "600", "--progress-log", log]
    with subprocess.Popen([sys.executable, "-m", "psiweb.cli", "solve", scenario, *flags], cwd=ROOT) as solving:
        while solving.poll() is None and not (log.exists() and '"objective": 4' in log.read_text()):
            time.sleep(0.05)
        solving.send_signal(signal.SIGINT)
    assert solving.returncode == 0
    assert json.loads(timetable.read_text())["status"] == "feasible"
    assert judge(scenario, timetable).returncode == 0


@pytest.mark.parametrize(("encoding", "shown"), [("cp1252", r"\u0141ód\u017a"), ("cp1250", "Łódź"), ("utf-8", "Łódź")])
def test_a_name_is_printed_whatever_the_code_page(tmp_path, encoding, shown):
    scenario = tmp_path / "scenario.json"
    scenario.write_text((CASES / "no-loop.json").read_text("utf-8").replace('"Up"', '"Łódź"'), "utf-8")
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = psiweb("solve", scenario, "-o", tmp_path / "timetable.json", env=environment, encoding=encoding)
    assert (done.returncode, shown in done.stdout) == (1, True)
