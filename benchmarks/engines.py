"""The default engine beside the baseline, CP-SAT with 8 workers on the whole exact model.

    python -m benchmarks.engines [NAME …] [--seeds 0 1 2] [--engines search] [--time-limit 60]
        [--results FILE] [--plot FILE.png]

With --results, measurements are kept in that file, and those already there are not repeated.
"""

import argparse
import json
import shutil
from collections.abc import Iterable
from dataclasses import asdict
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.harness import SHARED, Measurement, measure
from solver.warm_up import warm_up

NAMES = ("central", "central-stations", "central-platforms", "zug", "zug-platforms", "lombardy")
ENGINES = {"search": "#2f5fd0", "cp-sat": "#8a8f98"}
MOMENTS_S = (5, 15, 30)

Results = dict[tuple[str, str], list[Measurement]]


def spread(values: Iterable[float | None], digits: int = 0) -> str:
    """The median and the range; a run without a value counts as the worst."""
    listed = sorted(float("inf") if value is None else value for value in values)
    low, middle, high = (
        f"{value:,.{digits}f}".replace("inf", "none") for value in (listed[0], median(listed), listed[-1])
    )
    return middle if low == high else f"{middle} ({low}–{high})"


def table(results: Results) -> Iterable[str]:
    moments = " | ".join(f"Excess at {moment} s" for moment in MOMENTS_S)
    yield f"| Scenario | Engine | First, s | Proof, s | {moments} | Excess at the end | Bound | MB |"
    yield "|---|---|" + "--:|" * (5 + len(MOMENTS_S))
    for (name, engine), runs in results.items():
        on_the_way = [
            median(
                min((excess for at_s, excess in run.history if at_s <= moment), default=float("inf")) for run in runs
            )
            for moment in MOMENTS_S
        ]
        cells = [
            spread((run.first_s for run in runs), 1),
            spread((run.seconds if run.status == "optimal" else None for run in runs), 1),
            *(spread([excess]) for excess in on_the_way),
            spread(run.excess for run in runs),
            spread(run.bound for run in runs),
            spread([max(run.megabytes for run in runs)]),
        ]
        yield f"| `{name}` | {engine} | {' | '.join(cells)} |"


def plot(results: Results, path: Path) -> None:
    from playwright.sync_api import sync_playwright
    from plotly.subplots import make_subplots

    names = list(dict.fromkeys(name for name, _ in results))
    figure = make_subplots(cols=len(names), subplot_titles=names, x_title="seconds", y_title="excess, minutes")
    for (name, engine), runs in results.items():
        for run in (run for run in runs if run.history):
            seconds, excesses = zip(*run.history, (run.seconds, run.excess), strict=True)
            style = {"color": ENGINES[engine], "shape": "hv", "width": 1.5}
            is_key = name == names[0] and run is runs[0]
            column = names.index(name) + 1
            figure.add_scatter(
                x=seconds, y=excesses, mode="lines", line=style, name=engine, showlegend=is_key, row=1, col=column
            )
    figure.update_xaxes(type="log", tickvals=[1, 3, 10, 30, 60]).update_yaxes(rangemode="tozero")
    figure.update_layout(template="simple_white", width=1200, height=340, margin={"t": 40, "r": 10})
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_content(figure.to_html(config={"staticPlot": True}))
        page.locator(".plotly-graph-div").screenshot(path=path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=NAMES)
    parser.add_argument("--seeds", nargs="+", default=["0", "1", "2"])
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=list(ENGINES))
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--folder", type=Path, default=SHARED / "scenarios")
    parser.add_argument("--results", type=Path)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    warm_up()
    kept = json.loads(options.results.read_text()) if options.results and options.results.exists() else {}
    results: Results = {}
    for name, seed, engine in product(options.names, options.seeds, options.engines):
        flags = "--engine", engine, "--seed", seed, "--time-limit", options.time_limit
        if (key := " ".join((name, *flags))) not in kept:
            kept[key] = asdict(measure((options.folder / f"{name}.json").resolve(), *flags))
            if options.results:
                options.results.write_text(json.dumps(kept))
        results.setdefault((name, engine), []).append(Measurement(**kept[key]))
    print(*table(results), sep="\n")
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
