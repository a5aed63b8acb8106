"""Keeps a job from taking the memory that the web server and the database live on."""

import ctypes
import gc
import sys
from contextlib import suppress
from pathlib import Path

import psutil
from django.conf import settings

MB = 2**20
DEFAULT_SHARE = 0.6
"""Of a host's memory, for the jobs of all its workers together."""
_CONTAINER_LIMITS = (Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"))


class MemoryGauge:
    """What the process has taken since the gauge was made. A limit on address space would count unused reserves."""

    def __init__(self) -> None:
        self._process = psutil.Process()
        self._bytes_before = self._process.memory_info().rss

    @property
    def used_mb(self) -> int:
        return int(self._process.memory_info().rss - self._bytes_before) // MB


def job_limit_mb() -> int:
    return int(settings.JOB_MEMORY_MB or DEFAULT_SHARE * _machine_bytes() / settings.HOST_WORKERS / MB)


def release_memory() -> None:
    """Give back to the system what a job has left behind.

    A solve leaves its models in reference cycles. They are large but few, and Python collects by the count of objects,
    so it would not look for a long time. glibc then keeps what was freed, in one heap for each of the solve's threads.
    """
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def offer_to_die_first(*, before_other_workers: bool = False) -> None:
    """If memory runs out between two looks at the gauge, Linux is to end this process and no other."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000" if before_other_workers else "900")


def _machine_bytes() -> int:
    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(path.read_text()))
    return min(sizes)
