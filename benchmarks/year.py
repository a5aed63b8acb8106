"""Import a feed's whole year and one of its days, and time the first timetable of each, as whole commands.

python -m benchmarks.year [NAME …] [--folder ../shared/data/gtfs] [--platforms] [--seeds 3]
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.imports import DATES, ROOT, measure
from solver.formats.scenario import read_scenario


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["ch-zug-2021"])
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared/data/gtfs")
    parser.add_argument("--platforms", action="store_true")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, "scenario.json"), Path(folder, "times.json")
        for name in options.names:
            feed = (options.folder.resolve() / f"{name}.zip", *["--platforms"] * options.platforms)
            for label, dates in (("day", ("--date", DATES[name])), ("year", ("--all-dates",))):
                cost = measure("import_scenario", *feed, *dates, "-o", path, "--timetable", times)
                solves = [measure("solve", path, "-o", times, "--first", "--seed", n) for n in range(options.seeds)]
                scenario = read_scenario(path)
                print(
                    f"{name}, {label}: {scenario.train_count} trains in {len(scenario.runs)} runs; import {cost}; "
                    f"first timetable {median(solve.seconds for solve in solves):.1f} s",
                    flush=True,
                )


if __name__ == "__main__":
    main()
