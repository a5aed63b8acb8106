"""Keeps a job from taking the memory that the web server and the database live on."""

from contextlib import suppress
from pathlib import Path

import psutil
from django.conf import settings

MB = 2**20
DEFAULT_SHARE = 0.6
_CONTAINER_LIMITS = (Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"))


class MemoryGauge:
    """Measures from what the worker holds when it is idle. A limit on address space would hit threads' reserves."""

    def __init__(self) -> None:
        self.limit_mb: int = settings.JOB_MEMORY_MB or int(DEFAULT_SHARE * _machine_bytes() / MB)
        self._process = psutil.Process()
        self._idle_bytes = self._process.memory_info().rss

    @property
    def used_mb(self) -> int:
        return int(self._process.memory_info().rss - self._idle_bytes) // MB


def offer_to_die_first() -> None:
    """If memory runs out between two looks at the gauge, Linux is to end this process and no other."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("900")


def _machine_bytes() -> int:
    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(path.read_text()))
    return min(sizes)
