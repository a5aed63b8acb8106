from django.db import models

from services.fields import JsonTextField
from services.jobs.models import Job
from services.solves.models import Solve


class Study(Job):
    """An analysis of one timetable or two, made by a worker for one user. It is a cache: deleting it loses nothing."""

    class Kind(models.TextChoices):
        TRAVEL_TIMES = "travel-times"
        DELAYS = "delays"

    runner = "services.comparisons.running.run_study"

    kind = models.CharField(max_length=20, choices=Kind)
    before = models.ForeignKey(Solve, models.CASCADE, null=True, related_name="+")
    after = models.ForeignKey(Solve, models.CASCADE, related_name="+")
    parameters = JsonTextField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    """Of all that the outcome depends on, what the user could see included."""
    progress = models.FloatField(default=0)
    outcomes = JsonTextField(null=True)
    """One for each timetable."""

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return f"Study {self.pk}"
