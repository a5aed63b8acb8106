from typing import ClassVar

from django.apps import apps
from django.conf import settings
from django.db import models

from services.fields import MessageField
from services.live import Live


class State(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    STOPPED = "stopped"
    FAILED = "failed"


class Worker(models.Model):
    """A process that takes jobs. The row goes when the process ends."""

    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField()
    seen_at = models.DateTimeField(auto_now=True)
    beside = models.ForeignKey("self", models.DO_NOTHING, null=True, db_constraint=False, related_name="+")
    """For a side worker, which takes only short jobs: the worker that started it."""

    def __str__(self) -> str:
        return f"Worker {self.pid} on {self.host}"


class Job(Live):
    """The row is the truth about a job: a queue only wakes workers, and a message only says "look again"."""

    runner: ClassVar[str]
    """The dotted path of the function that does the work. It takes an `Attempt`, and only workers import it."""
    is_short: ClassVar[bool] = False
    """Somebody waits for it at the screen, so it never queues behind a long job: side workers take it."""

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    step = models.CharField(max_length=40, blank=True)
    error = MessageField(blank=True)
    stop_requested = models.BooleanField(default=False)
    attempt = models.PositiveIntegerField(default=0)
    heartbeat = models.PositiveIntegerField(default=0)
    workers_lost = models.PositiveIntegerField(default=0)
    worker = models.ForeignKey(Worker, models.DO_NOTHING, null=True, db_constraint=False, related_name="+")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.state in (State.QUEUED, State.RUNNING)

    @property
    def interruptions(self) -> int:
        """How often it went back to the queue."""
        return max(self.attempt - (self.state != State.QUEUED), 0)


def job_kinds(*, short: bool | None = None) -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job) and short in (None, model.is_short)]


def jobs_where(**lookup: object) -> list[Job]:
    """Jobs of every kind, the oldest first."""
    jobs = [job for kind in job_kinds() for job in kind._default_manager.filter(**lookup)]
    return sorted(jobs, key=lambda job: (job.created_at, job.pk))
