from enum import StrEnum

from django.db import models

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.scenarios.edits import Edit
from services.scenarios.models import Scenario
from services.solves.fields import SolutionField
from services.solves.models import Solve
from solver.formats.documents import Document


class Goal(StrEnum):
    """What a search looks for. A solve has one search under way for each."""

    REMEDIES = "remedies"
    BUILDING = "building"
    VEHICLE = "vehicle"


class RemedySearch(Job):
    runner = "services.remedies.running.run_search"

    solve = models.ForeignKey(Solve, models.CASCADE, related_name="remedy_searches")
    goal = models.CharField(max_length=20, default=Goal.REMEDIES.value)
    time_limit = models.FloatField()
    given = JsonTextField(default=dict)
    """For building: the `measures` to choose from, and the `unit_costs` while more are to be proposed."""
    outcome = MessageField(default=dict)
    """For building: the `status` and `bound` of the least cost, and the `clashes` that no measure ends."""

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "remedy searches"

    def __str__(self) -> str:
        return f"Remedy search {self.pk}"

    @property
    def document(self) -> Document:
        """For building: the solve's scenario with the measures to choose from."""
        document: Document = self.solve.version.document | {"measures": self.given["measures"]}
        return document


class BuildingScheme(models.Model):
    """A set of measures, and a checked timetable of all runs on the network that has them."""

    search = models.ForeignKey(RemedySearch, models.CASCADE, related_name="schemes")
    rank = models.PositiveIntegerField()
    measures = JsonTextField()
    """Their ids."""
    cost = models.FloatField()
    is_proven = models.BooleanField()
    needs = MessageField()
    """For each measure, the fields of a `Need`."""
    solution = SolutionField()
    branch = models.ForeignKey(Scenario, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["rank"]
        verbose_name = "set of measures"

    def __str__(self) -> str:
        return f"Set of measures {self.pk}"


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
