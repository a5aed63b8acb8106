import math
import os
import sys
import threading
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from psiweb.management.files import Exit, FileCommand, stop_on_interrupt
from solver.model.errors import BadInputError
from solver.model.result import Formulation
from solver.model.timetable import Status

if TYPE_CHECKING:
    from solver.engine.pesp.routed.solve import RoutedResult
    from solver.engine.pesp.solve import PespResult

MARGIN_S = 0.8
"""Of the time limit, for starting Python, and for checking and writing the answer."""


class Command(FileCommand):
    help = "Solve a periodic event scheduling problem: a PESPlib file, or a LinTim or TimPassLib folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a PESPlib file, or a LinTim or TimPassLib folder")
        parser.add_argument("-o", "--output", metavar="TIMES", required=True, help="where to write `event; time` lines")
        parser.add_argument("--period", type=int, metavar="T", help="for input that states none (default: 60)")
        parser.add_argument("--time-limit", type=float, default=60, metavar="S", help="for the whole job (default: 60)")
        parser.add_argument("--seed", type=int, default=0, metavar="N")
        parser.add_argument(
            "--formulation",
            type=Formulation,
            choices=list(Formulation),
            default=Formulation.CYCLES,
            help="in which CP-SAT tries to prove a small instance optimal (default: cycles)",
        )

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
            status = 0
        except SystemExit as leaving:
            status = int(leaving.code or 0)
        if threading.active_count() > 1:  # Numba is still compiling, and an orderly exit would pull LLVM from under it.
            sys.stdout.flush()
            os._exit(status)
        sys.exit(status)

    def run(self, **options: Any) -> Exit:
        started, limit, output = time.monotonic(), options["time_limit"], options["output"]
        if not 0 < limit < math.inf:
            raise BadInputError.at("--time-limit", f"must be a positive number of seconds, not {limit:g}")
        with stop_on_interrupt() as stop:
            # Imported here so that they count towards the limit, and so that bad input is refused before the slow one.
            from solver.formats.documents import require_writable
            from solver.formats.pesp import read_pesp, write_times

            file = read_pesp(options["file"], options["period"])
            require_writable(output, keep=file.sources)
            from solver.engine.pesp.routed.solve import solve_routed
            from solver.engine.pesp.solve import solve

            with _progress("Total travel time" if file.routed else "Weighted slack") as show:
                settings: dict[str, Any] = {
                    "time_limit_s": max(limit - MARGIN_S - (time.monotonic() - started), min(limit, 0.5)),
                    "seed": options["seed"],
                    "on_improvement": show,
                    "should_stop": stop.is_set,
                }
                answer: PespResult | RoutedResult
                if file.routed:
                    answer = routed = solve_routed(file.routed, **settings)
                    verdict = _with_routes(routed)
                else:
                    answer = plain = solve(file.instance, formulation=options["formulation"], **settings)
                    verdict = _with_weights(plain, sum(arc.weight * arc.low for arc in file.instance.arcs))
            if answer.times is not None:
                write_times(output, file, answer.times)

        instance = file.instance
        self.stdout.write(f"{instance.events:,} events, {len(instance.arcs):,} activities, period {instance.period}")
        self.stdout.write(verdict)
        if answer.cut_short_by_compiling:
            self.stderr.write("The search was still being compiled. One run of 20 s or more does that for good.")
        return {Status.INFEASIBLE: Exit.DOES_NOT_FIT, Status.UNKNOWN: Exit.NOTHING_FOUND}.get(answer.status, Exit.DONE)


def _without_timetable(status: Status) -> str:
    if status is Status.INFEASIBLE:
        return "infeasible: no timetable keeps every activity within its bounds"
    return "unknown: no timetable was found, and none was ruled out; allow more time"


def _with_routes(answer: "RoutedResult") -> str:
    if answer.travel_time is None:
        return _without_timetable(answer.status)
    at_least = f" (at least {answer.bound:,})" if answer.bound and answer.bound < answer.travel_time else ""
    stranded = f"\nCustomers who have no route in any timetable, and are left out: {answer.stranded:,}"
    return f"{answer.status}: total travel time {answer.travel_time:,}{at_least}{stranded if answer.stranded else ''}"


def _with_weights(answer: "PespResult", floor: float) -> str:
    if answer.weighted_slack is None:
        return _without_timetable(answer.status)
    slack, bound = answer.weighted_slack, answer.bound
    at_least = f" (at least {_figure(bound)})" if bound and bound < slack else ""
    return f"{answer.status}: weighted slack {_figure(slack)}{at_least}, weighted tension {_figure(floor + slack)}"


def _figure(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.3f}".rstrip("0").rstrip(".")


@contextmanager
def _progress(cost: str) -> Iterator[Callable[[float], None]]:
    """On a terminal, a line with the least cost so far."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console

    with Console(stderr=True).status("Looking for a first timetable") as line:
        yield lambda value: line.update(f"{cost} {_figure(value)}. Ctrl-C stops, and keeps this timetable.")
