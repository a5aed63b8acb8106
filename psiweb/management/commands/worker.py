import gc
import os
import threading
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.module_loading import import_string

from psiweb.launcher.children import PULSE_EVERY_S, leave_with_parent, pulse
from psiweb.launcher.preparation import refusing_plainly, require_current_tables
from psiweb.launcher.side_workers import SideWorkers
from psiweb.management.files import stop_on_interrupt
from services.jobs.memory import offer_to_die_first, release_memory
from services.jobs.models import job_kinds
from services.jobs.repeating import repeating
from services.jobs.worker_loop import WorkerLoop

NICENESS = 5
"""Under `start`, pages and the browser share the worker's cores, and go first."""


class Command(BaseCommand):
    help = "Run one worker, which takes solves one at a time, and short jobs beside them. `start` runs one too."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--child", action="store_true", help=SUPPRESS)
        parser.add_argument("--beside", type=int, help=SUPPRESS)

    def handle(self, *args: Any, child: bool, beside: int | None, **options: Any) -> None:
        with stop_on_interrupt() as leaving:
            if child:
                leave_with_parent(leaving.set)
            else:
                require_current_tables()
            offer_to_die_first(before_other_workers=bool(beside))
            if not beside:  # A side worker loads what its jobs need when they come, and has its worker's priority.
                with _ending_at_once_on(leaving):
                    _load_and_compile()
                if child and hasattr(os, "nice"):
                    os.nice(NICENESS)
            loop = WorkerLoop(leaving, beside=beside)
            with (
                repeating(pulse, PULSE_EVERY_S) if child else nullcontext(),
                refusing_plainly(),
                nullcontext() if beside else SideWorkers(loop).kept(),
            ):
                loop.work()


def _load_and_compile() -> None:
    """Now, and not during somebody's first solve."""
    from solver.warm_up import warm_up

    for kind in job_kinds():
        import_string(kind.runner)
    warm_up()
    release_memory()
    gc.freeze()  # What is loaded stays for good, so the collection after each job need not search it.


@contextmanager
def _ending_at_once_on(leaving: threading.Event) -> Iterator[None]:
    """The compiler cannot be interrupted, and there is no job in hand to look after."""
    with repeating(lambda: leaving.is_set() and os._exit(0), 0.1):
        yield
