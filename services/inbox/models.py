from django.conf import settings
from django.db import models

from services.fields import MessageField
from services.live import Live
from services.teams.models import Membership, Role


class Inbox(Live):
    """What a user's open pages follow. Its revision rises with their notifications, and with the threads they see."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")

    class Meta:
        verbose_name_plural = "inboxes"

    def __str__(self) -> str:
        return f"Inbox of {self.user}"


class Notification(models.Model):
    membership = models.ForeignKey(Membership, models.CASCADE, related_name="notifications")
    role = models.CharField(max_length=20, choices=Role)
    operator = models.CharField(max_length=200, blank=True)
    """In which capacity the member was told. A planner who becomes an operator no longer sees it."""
    kind = models.CharField(max_length=40)
    title = MessageField()
    text = MessageField(blank=True)
    path = models.TextField()
    key = models.CharField(max_length=200, blank=True, db_index=True)
    created_at = models.DateTimeField(auto_now_add=True)
    read_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["membership", "key"], condition=~models.Q(key=""), name="told_once")
        ]

    def __str__(self) -> str:
        return str(self.title)
