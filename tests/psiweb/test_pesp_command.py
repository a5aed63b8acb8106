import os
import pty
import signal
import subprocess
import sys

from solver.formats.pesp import read_pesp
from tests.material import ROOT, psiweb, shared
from tests.solver.engine.pesp.instances import cost


def written_times(path):
    return dict(map(int, line.split("; ")) for line in path.read_text().splitlines())


def test_toy_reaches_the_optimum_that_lintim_states(tmp_path):
    toy = shared("data/lintim/toy")
    done = psiweb("pesp", toy, "-o", tmp_path / "times")
    assert done.returncode == 0
    assert "optimal: weighted slack 1,030, weighted tension 19,154" in done.stdout
    times = written_times(tmp_path / "times")
    assert list(times) == list(range(1, 157))
    assert cost(read_pesp(toy).instance, list(times.values())) == 19_154 - 18_124


def test_period_decides_whether_a_round_trip_fits(tmp_path):
    (tmp_path / "in").write_text("1; 1; 2; 10; 12; 1\n2; 2; 3; 10; 12; 1\n3; 3; 1; 10; 12; 1\n")
    refused = psiweb("pesp", tmp_path / "in", "-o", tmp_path / "times")
    assert (refused.returncode, (tmp_path / "times").exists()) == (1, False)
    assert psiweb("pesp", tmp_path / "in", "-o", tmp_path / "times", "--period", 30).returncode == 0
    times = written_times(tmp_path / "times")
    assert (times[2] - times[1]) % 30 == (times[3] - times[2]) % 30 == 10


def test_bad_input_exits_2_and_loses_nothing(tmp_path):
    (tmp_path / "in").write_text("1; 1; 2; 10; 12; 1\n")
    for flags, cause in [
        (("-o", tmp_path / "in"), "is the input too"),
        (("-o", tmp_path / "times", "--time-limit", "nan"), "--time-limit: must be a positive number"),
        (("-o", tmp_path / "times", "--period", 0), "--period: must be from 1"),
    ]:
        done = psiweb("pesp", tmp_path / "in", *flags)
        assert (done.returncode, cause in done.stderr) == (2, True)
    assert (tmp_path / "in").read_text() == "1; 1; 2; 10; 12; 1\n"


def test_ctrl_c_writes_the_best_timetable_so_far(tmp_path):
    source = shared("data/pesplib/R1L1.txt.gz")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "psiweb.cli", "pesp", source, "-o", tmp_path / "times", "--time-limit", "300"]
    with subprocess.Popen(command, cwd=ROOT, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"Weighted slack" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 0
    os.close(screen)
    assert cost(read_pesp(source).instance, list(written_times(tmp_path / "times").values())) is not None
