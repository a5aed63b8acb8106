from django.conf import settings
from django.db import models

from services.fields import MessageField
from services.live import Live
from services.scenarios.models import Scenario


class Room(Live):
    """Its revision rises when somebody opens the scenario, leaves it or turns to another run."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"Room of scenario {self.pk}"


class Visit(models.Model):
    """One open page. It is a row so that every web process sees it."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="visits")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    run = models.TextField(blank=True)
    seen_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"{self.user} in scenario {self.room_id}"


class Receipt(models.Model):
    """Says that the operation which a user sent under this key has been saved."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    draft = models.CharField(max_length=100)
    """The model and id of the row that was edited."""
    key = models.CharField(max_length=100)
    digest = models.CharField(max_length=64)
    """Of the operation and its arguments."""
    revision = models.PositiveIntegerField()
    answer = MessageField()
    """What the first answer said beyond the logged change."""
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "draft", "key"], name="one_receipt_to_a_key")]

    def __str__(self) -> str:
        return f"{self.draft}, revision {self.revision}"
