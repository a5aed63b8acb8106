"""Runs the solve command as a user would, and measures it from outside."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
PSIWEB = [sys.executable, "-m", "psiweb.cli"]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """Times count from the start of the process. `excess` and `bound` are minutes above the floor."""

    status: str
    seconds: float
    megabytes: float
    excess: float | None
    bound: float | None
    history: list[tuple[float, float]]
    """When each better excess was reached."""
    steps: dict[str, float]
    """When each step began."""

    @property
    def first_s(self) -> float | None:
        return self.history[0][0] if self.history else None


def measure(scenario: Path, *flags: str, stop_after_s: float | None = None) -> Measurement:
    """Exits if the timetable breaks a rule: by the independent judge where that is at hand, else by `verify`."""
    with tempfile.TemporaryDirectory() as folder:
        timetable, log = Path(folder, "timetable.json"), Path(folder, "progress.jsonl")
        command = [*PSIWEB, "solve", str(scenario), "-o", str(timetable), "--progress-log", str(log), *flags]
        started = time.time()
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as solving:
            if stop_after_s is not None:
                time.sleep(stop_after_s)
                solving.send_signal(signal.SIGINT)
            *_, usage = os.wait4(solving.pid, 0)
        seconds = time.time() - started
        written, reports = json.loads(timetable.read_text()), list(map(json.loads, log.read_text().splitlines()))
        if "trains" in written:
            judge = SHARED / "tools" / "check_timetable.py"
            check = [sys.executable, str(judge)] if judge.exists() else [*PSIWEB, "verify"]
            subprocess.run([*check, scenario, timetable], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    floor = reports[0]["floor"]
    reached = {r["objective"] - floor: r["unix_time"] - started for r in reversed(reports) if r["objective"]}
    return Measurement(
        status=written["status"],
        seconds=seconds,
        megabytes=usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        excess=written["objective"] and written["objective"] - floor,
        bound=written["bound"] and written["bound"] - floor,
        history=sorted((at_s, excess) for excess, at_s in reached.items()),
        steps={report["step"]: report["unix_time"] - started for report in reversed(reports)},
    )
