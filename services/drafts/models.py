from django.conf import settings
from django.db import models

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
