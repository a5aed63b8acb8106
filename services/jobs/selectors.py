from datetime import timedelta

from django.db import DatabaseError
from django.utils import timezone

from services.jobs.broker import broker_is_away
from services.jobs.models import Worker

WORKER_SILENCE = timedelta(seconds=30)


def missing_parts() -> list[str]:
    """What keeps a job from being done just now: `database`, `worker`, `redis`, or nothing."""
    try:
        missing = [] if Worker.objects.filter(seen_at__gt=timezone.now() - WORKER_SILENCE).exists() else ["worker"]
    except DatabaseError:
        missing = ["database"]
    return [*missing, "redis"] if broker_is_away() else missing
