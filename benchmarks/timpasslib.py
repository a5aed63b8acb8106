"""Run `pesp` on TimPassLib folders, and set each result beside the best known value.

    python -m benchmarks.timpasslib [NAME …] [--time-limit 60] [--seed 0]

The folders are in ../shared/data/timpasslib. The independent judge in ../shared/tools checks and prices each timetable.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import PSIWEB, ROOT, SHARED

BEST_KNOWN = {"toy_2": 19_114, "regional": 1_827_124, "Schweiz_Fernverkehr": 61_855_004}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(BEST_KNOWN))
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--seed", default="0")
    options = parser.parse_args()

    print("| Instance | Travel time | Best known | Ratio |\n|---|--:|--:|--:|")
    for name in options.names:
        instance = SHARED / "data" / "timpasslib" / name
        with tempfile.TemporaryDirectory() as folder:
            times = Path(folder, "times.txt")
            flags = ["-o", str(times), "--time-limit", options.time_limit, "--seed", options.seed]
            subprocess.run([*PSIWEB, "pesp", str(instance), *flags], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
            judge = [sys.executable, str(SHARED / "tools" / "check_timpass.py"), str(instance), str(times)]
            total = int(subprocess.run(judge, check=True, capture_output=True, text=True).stdout.split()[-1])
        beside = f"{best:,} | {total / best:.4f}" if (best := BEST_KNOWN.get(name)) else " | "
        print(f"| {name} | {total:,} | {beside} |", flush=True)


if __name__ == "__main__":
    main()
