"""Compiles the search's kernels. That takes up to a minute, once, and cannot be interrupted.

So a solve that finds them missing has another process do it, and gets on with CP-SAT meanwhile.
"""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from solver.engine.compiled import cache_folder
from solver.engine.monitor import Monitor

_PACKAGE = Path(__file__).parent
_PACKAGES = (_PACKAGE, _PACKAGE.parent / "branching")
_POLL_S = 0.05


def are_compiled() -> bool:
    return all(marker.exists() for marker in _markers()) or are_loaded()


def are_loaded() -> bool:
    """Loading them takes most of a second, even when they are compiled."""
    return "solver.engine.search.local_search" in sys.modules


def note_compiled() -> None:
    with suppress(OSError):
        for marker in _markers():
            marker.touch()


def compile_apart(monitor: Monitor) -> None:
    """If that process fails, as without a folder to cache in, the kernels are compiled here on first use."""
    if are_compiled():
        return
    command = [sys.executable, "-m", "solver.warm_up"]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=_PACKAGE.parents[2], stdin=quiet, stdout=quiet, stderr=quiet) as compiler:
        try:
            while compiler.poll() is None:
                monitor.leave_if_over()
                with suppress(subprocess.TimeoutExpired):
                    compiler.wait(_POLL_S)
        finally:
            compiler.kill()


def _markers() -> list[Path]:
    return [cache_folder(package) / "complete" for package in _PACKAGES]
