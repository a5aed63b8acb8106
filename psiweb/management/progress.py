"""A solve's progress: on a terminal for people, and in a log for programs."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TextIO

from solver.formats.documents import require_writable
from solver.model.result import OnProgress, Progress, SolveStep

_DOING = {
    SolveStep.PROPAGATE: "Propagating slots",
    SolveStep.PROJECT: "Projecting",
    SolveStep.SOLVE: "Solving",
    SolveStep.EXPLAIN: "Looking for the cause",
    SolveStep.ROLL_OUT: "Rolling out",
    SolveStep.CHECK: "Checking",
}


@contextmanager
def progress_display(time_limit_s: float, log_path: str | None = None) -> Iterator[OnProgress]:
    """Where standard error is a file or a pipe, nothing is shown there."""
    with ExitStack() as stack:
        show = stack.enter_context(status_line(time_limit_s))
        listeners: list[OnProgress] = [lambda progress: show(_describe(progress))]
        if log_path is not None:
            require_writable(log_path)
            listeners.append(partial(_log, stack.enter_context(Path(log_path).open("w"))))

        def tell(progress: Progress) -> None:
            for listener in listeners:
                listener(progress)

        yield tell


def _log(file: TextIO, progress: Progress) -> None:
    figures = {name: getattr(progress, name) for name in ("step", "floor", "objective", "bound")}
    if progress.passenger_minutes is not None:
        figures["passenger_minutes"] = progress.passenger_minutes
    print(json.dumps({"unix_time": time.time(), **figures}), file=file, flush=True)


@contextmanager
def status_line(time_limit_s: float) -> Iterator[Callable[[str], None]]:
    """Shows the last text that it was given, beside the time. Only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return

    from rich import progress as columns
    from rich.console import Console

    layout = (columns.SpinnerColumn(), "{task.elapsed:.0f}", f"of {time_limit_s:.0f} s", "{task.description}")
    with columns.Progress(*layout, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Reading")
        yield lambda text: display.update(task, description=text)


def _describe(progress: Progress) -> str:
    if progress.objective is None:
        return _DOING[progress.step]
    figures = f"objective {progress.objective:,.1f}, bound {progress.bound or progress.floor:,.1f}"
    if progress.passenger_minutes is not None:
        figures = f"{progress.passenger_minutes:,.0f} passenger minutes, {figures}"
    return f"{_DOING[progress.step]}: {figures} [dim](Ctrl-C keeps this one)"
