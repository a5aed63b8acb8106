"""The launcher's child processes. Each reads a pipe from its parent, and leaves when that closes.

The launcher closes the pipe to stop a child, and the system closes it if the launcher is killed: no orphans either way.
"""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from django.conf import settings

logger = logging.getLogger(__name__)

GRACE_S = 15
LONGEST_PAUSE_S = 10
HEALTHY_AFTER_S = 30


class Child:
    """A psiweb command that is started again when it dies, after a pause that grows while it keeps dying."""

    def __init__(self, name: str, arguments: Sequence[str]) -> None:
        self.name = name
        self._arguments = arguments
        self._pause_s = 0.0
        self._restart_at: float | None = None
        self._start()

    def keep_alive(self) -> None:
        now = time.monotonic()
        if self._process.poll() is None:
            return
        if self._restart_at is None:
            logger.warning("The %s ended with status %s, and starts again.", self.name, self._process.returncode)
            self.ask_to_leave()
            died_young = now - self._started_at < HEALTHY_AFTER_S
            self._pause_s = min(2 * self._pause_s + 0.25, LONGEST_PAUSE_S) if died_young else 0
            self._restart_at = now + self._pause_s
        if now >= self._restart_at:
            self._start()

    def ask_to_leave(self) -> None:
        if self._process.stdin:
            self._process.stdin.close()

    def wait(self) -> None:
        try:
            self._process.wait(GRACE_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self) -> None:
        self._started_at, self._restart_at = time.monotonic(), None
        self._process = subprocess.Popen(
            [sys.executable, "-m", "psiweb.cli", *self._arguments, "--child"],
            stdin=subprocess.PIPE,
            cwd=Path(__file__).resolve().parents[2],
            env=os.environ | {"PSIWEB_DATA": str(settings.DATA_FOLDER)},
        )


def leave_with_parent(leave: Callable[[], None]) -> None:
    """For the child's side: call `leave` once the pipe closes, and end by force if that does not work."""

    def watch() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        leave()
        time.sleep(GRACE_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
