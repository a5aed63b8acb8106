import socket
from datetime import timedelta

import psutil
from django.db import DatabaseError
from django.utils import timezone

from services.disk import sqlite_has_no_room
from services.jobs.broker import broker_is_away
from services.jobs.models import Worker

WORKER_SILENCE = timedelta(seconds=30)


def missing_parts() -> list[str]:
    """What is out of order just now: `database`, `disk`, `worker`, `redis`, or nothing."""
    try:
        missing = [] if living_workers(beside=None) else ["worker"]
    except DatabaseError:
        missing = ["database"]
    if sqlite_has_no_room():  # A worker cannot report then, so nothing is known of it.
        missing = ["disk"]
    return [*missing, "redis"] if broker_is_away() else missing


def living_workers(**lookup: object) -> list[Worker]:
    heard = Worker.objects.filter(seen_at__gt=timezone.now() - WORKER_SILENCE, **lookup).only("host", "pid")
    return [worker for worker in heard if not has_died(worker)]


def has_died(worker: Worker) -> bool:
    """Only its own host can tell."""
    if worker.host != socket.gethostname():
        return False
    try:
        return psutil.Process(worker.pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error:
        return not psutil.pid_exists(worker.pid)
