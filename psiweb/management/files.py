"""What the commands that work on files share: they need no database, and their exit status means something."""

import math
import signal
import sys
import threading
import traceback
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import Any

from django.core.management.base import BaseCommand

from solver.model.errors import BadInputError


class Exit(IntEnum):
    DONE = 0
    DOES_NOT_FIT = 1
    BAD_INPUT = 2
    NOTHING_FOUND = 3
    OUR_FAULT = 4


class FileCommand(BaseCommand):
    """Subclasses write `run`. The command line starts them without setting Django up."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }

    def run(self, **options: Any) -> Exit:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            status = self.run(**options)
        except BadInputError as error:
            self.stderr.write(str(error))
            status = Exit.BAD_INPUT
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            status = Exit.DONE
        except Exception:
            self.stderr.write(f"{traceback.format_exc()}This is a fault in psiweb, not in your input.")
            status = Exit.OUR_FAULT
        if status:
            sys.exit(int(status))


def add_time_limit(parser: ArgumentParser) -> None:
    help_text = "seconds for the whole job, reading included (default: 60)"
    parser.add_argument("--time-limit", type=_seconds, default=60, metavar="S", help=help_text)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise ArgumentTypeError(f"must be a number of seconds above 0, not '{text}'")


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Turn Ctrl-C and a polite kill into a request to stop, so that the best answer so far is still written."""
    stop = threading.Event()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
