"""The launcher's child processes. Each watches a pipe from its parent, and leaves when that closes.

The launcher closes the pipe to stop a child, and the system closes it if the launcher is killed: no orphans either way.
A child that is up sends a pulse through a second pipe. One whose pulse stops is frozen, and is replaced.
"""

import logging
import os
import select
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from django.conf import settings

logger = logging.getLogger(__name__)

LOOK_EVERY_S = 0.1
PULSE_EVERY_S = 1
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
        self._silent_looks: int | None = None
        self._start()

    def keep_alive(self) -> None:
        """Call this every `LOOK_EVERY_S`."""
        now = time.monotonic()
        if self._process.poll() is None:
            self._kill_if_frozen()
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

    def _kill_if_frozen(self) -> None:
        """Counts looks and reads no clock, as the sweep does."""
        if self._silent_looks is not None:
            self._silent_looks += 1
            if self._silent_looks * LOOK_EVERY_S > settings.LOST_AFTER_S:
                logger.warning("The %s has not answered for %d s.", self.name, settings.LOST_AFTER_S)
                self._silent_looks = None
                self._process.kill()

    def _feel_pulse(self, process: "subprocess.Popen[bytes]") -> None:
        if pipe := process.stdout:
            with pipe:
                while pipe.read(1) and process is self._process:
                    self._silent_looks = 0

    def _start(self) -> None:
        self._silent_looks = None
        self._started_at, self._restart_at = time.monotonic(), None
        self._process: subprocess.Popen[bytes] = subprocess.Popen(
            [sys.executable, "-m", "psiweb.cli", *self._arguments, "--child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=Path(__file__).resolve().parents[2],
            env=os.environ | {"PSIWEB_DATA": str(settings.DATA_FOLDER)},
        )
        threading.Thread(target=self._feel_pulse, args=[self._process], daemon=True).start()


def pulse() -> None:
    """For the child's side, every `PULSE_EVERY_S`."""
    with suppress(OSError):
        os.write(sys.stdout.fileno(), b".")


def leave_with_parent(leave: Callable[[], None]) -> None:
    """For the child's side: call `leave` once the pipe closes, and end by force if that does not work."""

    def watch() -> None:
        while not _parent_has_left():
            time.sleep(LOOK_EVERY_S)
        leave()
        time.sleep(GRACE_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _parent_has_left() -> bool:
    """Never waits in a read: on Windows that locks the input, and a DLL that looks at it while loading would hang."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno()))
        except OSError:
            return True
        return False
    is_readable, _, _ = select.select([sys.stdin], [], [], 0)
    return bool(is_readable) and not os.read(sys.stdin.fileno(), 1)
