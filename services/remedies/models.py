from django.db import models

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.scenarios.edits import Edit
from services.solves.fields import SolutionField
from services.solves.models import Solve


class RemedySearch(Job):
    runner = "services.remedies.running.run_search"

    solve = models.ForeignKey(Solve, models.CASCADE, related_name="remedy_searches")
    time_limit = models.FloatField()

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "remedy searches"

    def __str__(self) -> str:
        return f"Remedy search {self.pk}"


class Remedy(models.Model):
    """Edits to the solve's version, and the checked timetable that they lead to."""

    solve = models.ForeignKey(Solve, models.CASCADE, related_name="remedies")
    kind = models.CharField(max_length=20)
    title = MessageField()
    changes = MessageField()
    effects = MessageField()
    runs = JsonTextField()
    harm = models.FloatField()
    edits = JsonTextField()
    solution = SolutionField()
    outcome = models.ForeignKey(Solve, models.SET_NULL, null=True, related_name="+")
    """Where its timetable went when it was last applied."""
    applied_revision = models.PositiveIntegerField(null=True)
    """The working copy's revision that applied it, until it is undone."""

    class Meta:
        ordering = ["harm", "pk"]
        verbose_name_plural = "remedies"

    def __str__(self) -> str:
        return str(self.title)

    def as_edits(self) -> list[Edit]:
        return [Edit(**edit) for edit in self.edits]
