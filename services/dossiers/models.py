from django.conf import settings
from django.db import models

from services.fields import JsonTextField
from services.jobs.models import Job
from services.scenarios.models import Scenario


class Dossier(models.Model):
    """A scenario has one. Its variants may be timetables of any of the team's scenarios."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="dossier")
    outline = JsonTextField()
    """The fields of `Outline`."""
    revision = models.PositiveIntegerField(default=0)
    saved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    saved_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Dossier {self.pk}"


class Edition(Job):
    """The making of a dossier's files, from its outline and the team's rates as they were when it was asked for."""

    runner = "services.dossiers.running.run_edition"
    is_short = True

    dossier = models.ForeignKey(Dossier, models.CASCADE, related_name="editions")
    outline = JsonTextField()
    rates = JsonTextField()
    demand = models.CharField(max_length=64, blank=True)
    """Its `demand_digest` at that time."""
    progress = models.FloatField(default=0)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Edition {self.pk}"


class EditionFiles(models.Model):
    """They are in the database, since a worker may be on another host."""

    edition = models.OneToOneField(Edition, models.CASCADE, primary_key=True, related_name="files")
    pdf = models.BinaryField()
    xlsx = models.BinaryField()

    class Meta:
        verbose_name = "file"

    def __str__(self) -> str:
        return f"Files of edition {self.pk}"
