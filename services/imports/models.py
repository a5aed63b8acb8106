from django.db import models

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.networks.models import Network
from services.scenarios.models import Scenario
from services.teams.models import Team
from solver.model.solution import Solution


class Import(Job):
    """A file as a worker read it with the latest `options`. Once it is saved as a scenario, only its report stays."""

    runner = "services.imports.running.run_import"
    is_short = True

    team = models.ForeignKey(Team, models.CASCADE, related_name="imports")
    name = models.TextField()
    options = JsonTextField(default=dict)
    """The fields of `ImportOptions`."""
    network = models.ForeignKey(Network, models.SET_NULL, null=True, related_name="+")
    """On which the trains are laid. Without one, a network is inferred from them."""
    chosen_at = models.DateTimeField()
    progress = models.FloatField(default=0)
    kind = models.CharField(max_length=20, blank=True)
    choices = JsonTextField(null=True)
    """What a GTFS feed offers: `dates`, `modes`, `agencies` and `lines`."""
    tables = MessageField(null=True)
    """A spreadsheet's tables, with their first cells and the role of each row and column."""
    questions = MessageField(null=True)
    """What the tables leave open. The file cannot be read until the options answer it."""
    matches = JsonTextField(null=True)
    """For each of the file's stations, the fields of a `StationMatch`."""
    whole_network = JsonTextField(null=True)
    """A scenario document without runs, from which the perimeter is chosen."""
    faults = MessageField(default=list)
    date = models.DateField(null=True)
    document = JsonTextField(null=True)
    times = JsonTextField(null=True)
    platforms = JsonTextField(default=list)
    """For each train that has any: its run, its repetition, and its platform at each stop."""
    report = MessageField(default=list)
    scenario = models.OneToOneField(Scenario, models.CASCADE, null=True, related_name="origin")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def solution(self) -> Solution:
        """The file's own times and platforms."""
        return Solution(self.times or {}, {(run, repetition): tuple(own) for run, repetition, own in self.platforms})


class Upload(models.Model):
    """The file's bytes. They are in the database, since a worker may be on another host."""

    job = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="upload")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"File of import {self.pk}"
