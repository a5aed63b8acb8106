"""A solve's progress on a terminal. Where standard error is a file or a pipe, it shows nothing."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from solver.result import OnProgress, Progress, Step

_DOING = {
    Step.PROPAGATE: "Propagating slots",
    Step.PROJECT: "Projecting",
    Step.SOLVE: "Solving",
    Step.EXPLAIN: "Looking for the cause",
    Step.ROLL_OUT: "Rolling out",
    Step.CHECK: "Checking",
}


@contextmanager
def progress_display(time_limit_s: float) -> Iterator[OnProgress | None]:
    if not sys.stderr.isatty():
        yield None
        return

    from rich import progress as columns
    from rich.console import Console

    layout = (columns.SpinnerColumn(), columns.TimeElapsedColumn(), f"of {time_limit_s:.0f} s", "{task.description}")
    with columns.Progress(*layout, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Reading")
        yield lambda progress: display.update(task, description=_describe(progress))


def _describe(progress: Progress) -> str:
    if progress.objective is None:
        return _DOING[progress.step]
    figures = f"objective {progress.objective:,.1f}, bound {progress.bound or progress.floor:,.1f}"
    return f"{_DOING[progress.step]}: {figures} [dim](Ctrl-C keeps this one)"
