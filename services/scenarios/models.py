from typing import Any

from django.conf import settings
from django.db import models, transaction

from services.errors import ArchivedError, WrongStateError
from services.fields import JsonTextField, MessageField
from services.intentions.models import Intention
from services.live import Live
from services.networks.models import Network
from services.scenarios.pieces import DocumentField
from services.teams.models import Team
from solver.text.message import phrase


class Scenario(Live):
    """A team's working copy. `document` is always a valid scenario file, and `name` repeats its name."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="scenarios")
    name = models.TextField()
    document = DocumentField()
    network = models.ForeignKey(Network, models.SET_NULL, null=True, related_name="+")
    intention = models.ForeignKey(Intention, models.SET_NULL, null=True, related_name="+")
    """The library entries that it was last copied from or saved to."""
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    archived_at = models.DateTimeField(null=True)
    is_private = models.BooleanField(default=False)
    """Only planners know of it. Opening it for requests or publishing one of its timetables ends that."""
    cleared = models.PositiveIntegerField(default=0)
    """Rises by more than the number of versions and results that are cleared, so that open pages hear of it."""

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, **options: Any) -> None:
        """A new scenario needs its id before its document's pieces can be stored."""
        if self.pk:
            super().save(**options)
            return
        with transaction.atomic(savepoint=False):
            document, self.document = self.document, {}
            super().save(**options)
            self.document = document
            super().save(update_fields=["document"])

    def refuse_if_archived(self) -> None:
        """Every action that changes the scenario, or anything that belongs to it, calls this first."""
        if self.archived_at:
            raise ArchivedError(
                phrase(
                    "“{scenario}” is archived, so nothing in it can be changed. A planner can restore it from the "
                    "archive.",
                    scenario=self,
                )
            )


class Piece(models.Model):
    """A part of a scenario's large documents. See `pieces.py`."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+", db_index=False)
    digest = models.CharField(max_length=32)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scenario", "digest"], name="one_piece_of_a_digest")]

    def __str__(self) -> str:
        return f"Piece {self.digest}"


class ClearingRule(models.Model):
    """A team that has one has its old automatic versions and their results cleared."""

    team = models.OneToOneField(Team, models.CASCADE, primary_key=True, related_name="+")
    after_days = models.PositiveIntegerField()

    def __str__(self) -> str:
        return f"Clearing rule of {self.team}"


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
    document = DocumentField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    message = MessageField(blank=True)
    name = models.TextField(blank=True)
    is_works = models.BooleanField(default=False)
    """It is its parent with the trains that works change, and has its number. It is no part of the history."""
    is_automatic = models.BooleanField(default=False)
    """Nobody saved or described it: it was frozen on the way, as for a solve. Unless it is named, it may be cleared."""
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
        if self.is_works:
            return phrase("version {number} with works", number=self.number)
        return phrase("version {number}", number=self.number)

    def refuse_if_works(self) -> None:
        if self.is_works:
            raise WrongStateError(
                phrase("This is a works timetable. Use its base timetable for that, and plan the works again.")
            )
