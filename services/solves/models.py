from django.conf import settings
from django.db import models

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.scenarios.models import Version
from services.solves.fields import SolutionField
from services.teams.models import Team


class Solve(Job):
    """A search for a version's timetable; or, with a `source`, the times that a file gave for it."""

    runner = "services.solves.running.run_solve"

    version = models.ForeignKey(Version, models.CASCADE, related_name="solves")
    options = JsonTextField(default=dict)
    """The fields of `SolveOptions`."""
    start_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    free_runs = JsonTextField(default=list)
    """They may move freely even where trains are kept. Not among the options, which operators see."""
    source = models.TextField(blank=True)
    elapsed_s = models.FloatField(default=0)
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    """It stays when the publication is taken back."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Solve {self.pk}"

    @property
    def team(self) -> Team:
        return self.version.scenario.team


class Result(models.Model):
    """The best that a solve has so far. Show it through `selectors.timetable_view`, which knows who may see what."""

    solve = models.OneToOneField(Solve, models.CASCADE, primary_key=True, related_name="result")
    status = models.CharField(max_length=10, blank=True)
    objective = models.FloatField(null=True)
    bound = models.FloatField(null=True)
    floor = models.FloatField(null=True)
    passenger_minutes = models.FloatField(null=True)
    """Of a solve for passengers. Like the demand, they are for planners alone."""
    solution = SolutionField(null=True)
    revision = models.PositiveIntegerField(default=0)
    """Counts the timetables stored in `solution`; 0 while there is none."""
    partial = SolutionField(null=True)
    conflicts = MessageField(default=list)
    """With the status `unknown` none is proven, and this holds the closest attempt."""
    notes = MessageField(default=list)
    history = JsonTextField(default=list)
    """`[elapsed_s, objective, bound]` whenever a figure moved. In a solve for passengers their minutes follow."""

    def __str__(self) -> str:
        return f"Result of solve {self.pk}"

    @property
    def has_timetable(self) -> bool:
        return self.revision > 0
