from django.db import models

from services.fields import JsonTextField, MessageField
from services.remedies.models import Remedy, RemedySearch

SAVE_VEHICLE = "save_vehicle"
"""The kind of its remedy."""


class SavingSearch(models.Model):
    """What a search was asked, and its answer: a remedy, or the reasons why there is none."""

    job = models.OneToOneField(RemedySearch, models.CASCADE, primary_key=True, related_name="saving")
    fleet = JsonTextField()
    day = models.CharField(max_length=10)
    least_turn_s = models.PositiveIntegerField()
    status = models.CharField(max_length=10, blank=True)
    """As of a solve, once it has ended."""
    remedy = models.OneToOneField(Remedy, models.SET_NULL, null=True, related_name="+")
    reasons = MessageField(default=list)
    ways_out = MessageField(default=list)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "saving searches"

    def __str__(self) -> str:
        return f"Saving search {self.pk}"
