from django.conf import settings
from django.db import models

from services.errors import ArchivedError, WrongStateError
from services.fields import JsonTextField, MessageField
from services.intentions.models import Intention
from services.live import Live
from services.networks.models import Network
from services.teams.models import Team


class Scenario(Live):
    """A team's working copy. `document` is always a valid scenario file, and `name` repeats its name."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="scenarios")
    name = models.TextField()
    document = JsonTextField()
    network = models.ForeignKey(Network, models.SET_NULL, null=True, related_name="+")
    intention = models.ForeignKey(Intention, models.SET_NULL, null=True, related_name="+")
    """The library entries that it was last copied from or saved to."""
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    archived_at = models.DateTimeField(null=True)
    is_private = models.BooleanField(default=False)
    """Only planners know of it. Opening it for requests or publishing one of its timetables ends that."""

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def refuse_if_archived(self) -> None:
        """Every action that changes the scenario, or anything that belongs to it, calls this first."""
        if self.archived_at:
            raise ArchivedError(
                f"“{self}” is archived, so nothing in it can be changed. A planner can restore it from the archive."
            )


class Change(models.Model):
    """Who made which edits, and the revision that they led to."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="changes")
    revision = models.PositiveIntegerField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    edits = JsonTextField()
    summary = MessageField(default=list)
    """The edits in a planner's words, from `solver.editing.summary`."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-revision"]
        constraints = [models.UniqueConstraint(fields=["scenario", "revision"], name="one_change_to_a_revision")]

    def __str__(self) -> str:
        return f"{self.scenario}, revision {self.revision}"


class LastCorridor(models.Model):
    """The corridor that a user last chose in a scenario: by its key, or by stations."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.TextField(blank=True)
    via = JsonTextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scenario", "user"], name="one_last_corridor_to_a_user")]

    def __str__(self) -> str:
        return f"Corridor of {self.user} in {self.scenario}"


class Version(models.Model):
    """The working copy as it was at `revision`. Only its name ever changes."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
    parent = models.ForeignKey("self", models.SET_NULL, null=True, related_name="children")
    document = JsonTextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    message = MessageField(blank=True)
    name = models.TextField(blank=True)
    is_works = models.BooleanField(default=False)
    """It is its parent with the trains that works change, and has its number. It is no part of the history."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["scenario", "number"], condition=models.Q(is_works=False), name="one_version_of_a_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.scenario}, version {self.number}"

    @property
    def caption(self) -> str:
        return f"version {self.number}" + " with works" * self.is_works

    def refuse_if_works(self) -> None:
        if self.is_works:
            raise WrongStateError(
                "This is a works timetable. Use its base timetable for that, and plan the works again."
            )
