from typing import Any

from django.db import models

from services.fields import JsonTextField
from services.jobs.models import Job
from services.scenarios.models import Scenario
from services.solves.models import Solve


class Study(Job):
    """An analysis, a page or a download that a worker makes for one user. It is a cache: deleting it loses nothing."""

    class Kind(models.TextChoices):
        TRAVEL_TIMES = "travel-times"
        DELAYS = "delays"
        PASSENGERS = "passengers"
        PAGE = "page"
        DOWNLOAD = "download"

    runner = "services.comparisons.running.run_study"
    is_short = True

    kind = models.CharField(max_length=20, choices=Kind)
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+")
    before = models.ForeignKey(Solve, models.CASCADE, null=True, related_name="+")
    after = models.ForeignKey(Solve, models.CASCADE, null=True, related_name="+")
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

    def save(self, **options: Any) -> None:
        if self.after and not self.scenario_id:
            self.scenario_id = self.after.version.scenario_id
        super().save(**options)


class Reply(models.Model):
    """What a study of a page or a download has made. It is in the database, since a worker may be on another host."""

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="reply")
    status = models.PositiveSmallIntegerField()
    headers = JsonTextField()
    content = models.BinaryField()

    class Meta:
        verbose_name_plural = "replies"

    def __str__(self) -> str:
        return f"Reply of study {self.pk}"
