"""A thread that calls a function at intervals, beside the main work."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection

from services.jobs.outage import log_failure


@contextmanager
def repeating(chore: Callable[[], object], every_s: float) -> Iterator[None]:
    """Call `chore` again and again until the block ends. It outlasts a database that is away for a moment."""
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(every_s):
            try:
                chore()
            except Exception as error:
                log_failure("A background chore will be tried again", error)
                connection.close()
                done.wait(1)
        connection.close()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
