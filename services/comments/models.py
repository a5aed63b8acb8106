from django.conf import settings
from django.db import models

from services.comments import messages
from services.fields import JsonTextField, MessageField
from services.scenarios.models import Scenario


class SubjectKind(models.TextChoices):
    """What planners comment on. Another service may hang threads on a kind of its own."""

    SCENARIO = "scenario"
    RUN = "run"
    TRAIN = "train"
    STATION = "station"
    VERSION = "version"


class Thread(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="threads")
    kind = models.CharField(max_length=20)
    ref = models.TextField(blank=True)
    """The id of the run or node, or the number of the version."""
    repetition = models.IntegerField(null=True)
    """Which of the run's trains. It lies outside the run while that train is cut off."""
    name = MessageField()
    page = models.TextField(blank=True)
    """Where a subject of another kind is shown."""
    for_planners = models.BooleanField(default=True)
    operator = models.CharField(max_length=200, blank=True)
    """The railway company whose members take part. None does, where this is empty."""
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.subject)

    def get_absolute_url(self) -> str:
        """It never changes, and leads on to wherever the subject is by then."""
        return f"/threads/{self.pk}/"

    @property
    def subject(self) -> str:
        """What it is about, as a sentence names it."""
        return messages.TRAIN(train=self.name, run=self.ref) if self.kind == SubjectKind.TRAIN else self.name


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    text = models.TextField()
    mentions = JsonTextField(default=list)
    """The usernames that it calls on, among those who may read it."""
    created_at = models.DateTimeField(auto_now_add=True)
    edited_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment {self.pk}"
