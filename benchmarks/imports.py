"""Time `import_scenario` on the public GTFS feeds, as a whole command, with its peak memory.

python -m benchmarks.imports [NAME …] [--folder ../shared/data/gtfs] [--export FORMAT …]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
DATES = {
    "us-caltrain-2026": "2026-02-04",
    "ch-zug-2021": "2021-09-15",
    "it-trenord-2026": "2026-10-07",
    "br-sao-paulo": "2019-10-02",
}
FEED = ("--start-date", "2027-01-01", "--end-date", "2027-12-11", "--agency-url", "https://example.org")


class Cost(NamedTuple):
    seconds: float
    megabytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes} MB"


def measure(*arguments: object) -> Cost:
    started = time.perf_counter()
    command = [sys.executable, "-m", "psiweb.cli", *map(str, arguments)]
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss // 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(DATES))
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared/data/gtfs")
    parser.add_argument("--export", nargs="*", default=[], metavar="FORMAT", help="also time these exports")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scenario, times, out = (Path(folder, name) for name in ("scenario.json", "times.json", "out"))
        for name in options.names:
            feed = options.folder.resolve() / f"{name}.zip"
            cost = measure("import_scenario", feed, "--date", DATES[name], "-o", scenario, "--timetable", times)
            document = json.loads(scenario.read_bytes())
            print(
                f"{name}: {', '.join(f'{len(document[key])} {key}' for key in ('runs', 'nodes', 'sections'))}; {cost}"
            )
            for format in options.export:
                print(
                    f"  {format}: {measure('export_timetable', scenario, times, '--format', format, '-o', out, *FEED)}"
                )


if __name__ == "__main__":
    main()
