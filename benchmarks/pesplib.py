"""Run `pesp` on PESPlib files, and set each result beside the best known value.

    python -m benchmarks.pesplib [NAME …] [--time-limit 60] [--seed 0] [--folder ../shared/data/pesplib]

The folder holds NAME.txt.gz, each with its header line, and best-known.csv. The timetable is judged here, by no code of
the solver's.
"""

import argparse
import csv
import gzip
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent


def weighted_slack(instance: Path, timetable: Path) -> int:
    times = {int(event): int(at) for event, at in csv.reader(timetable.read_text().splitlines(), delimiter=";")}
    header, *activities = gzip.decompress(instance.read_bytes()).decode().strip().splitlines()
    period, total = int(header.split()[2]), 0
    for line in activities:
        activity, tail, head, low, high, weight = map(int, line.split(";"))
        slack = (times[head] - times[tail] - low) % period
        if slack > high - low:
            sys.exit(f"{instance.name}: activity {activity} is violated")
        total += weight * slack
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--seed", default="0")
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared" / "data" / "pesplib")
    options = parser.parse_args()
    rows = csv.DictReader((options.folder / "best-known.csv").read_text().splitlines())
    best_known = {row["instance"]: int(row["best_weighted_slack"]) for row in rows}

    print("| Instance | Weighted slack | Best known | Ratio | Seconds |\n|---|--:|--:|--:|--:|")
    ratios = []
    for name in options.names or best_known:
        instance = (options.folder / f"{name}.txt.gz").resolve()
        with tempfile.TemporaryDirectory() as folder:
            timetable = Path(folder, "times.txt")
            flags = ["-o", str(timetable), "--time-limit", options.time_limit, "--seed", options.seed]
            started = time.monotonic()
            command = [sys.executable, "-m", "psiweb.cli", "pesp", str(instance), *flags]
            subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
            seconds, slack = time.monotonic() - started, weighted_slack(instance, timetable)
        ratios.append(slack / best_known[name])
        print(f"| {name} | {slack:,} | {best_known[name]:,} | {ratios[-1]:.4f} | {seconds:.1f} |", flush=True)
    print(f"| Mean | | | {statistics.mean(ratios):.4f} | |")


if __name__ == "__main__":
    main()
