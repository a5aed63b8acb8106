from dataclasses import fields
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.solves.models import Solve
from solver.model.works import Treatment
from solver.text.message import phrase
from solver.works.changes import Change


class WorksPlan(Job):
    """The planning of some possessions over one base timetable.

    What it finds is stored as an ordinary version and solve, so every screen and download can show it.
    """

    runner = "services.works.running.run_plan"

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="works_plans")
    base = models.ForeignKey(Solve, models.CASCADE, related_name="+")
    possessions = JsonTextField()
    """As the working copy had them."""
    time_limit = models.FloatField()
    outcome = models.OneToOneField(Solve, models.CASCADE, null=True, related_name="works_plan")
    stored_changes = MessageField(default=list)
    ran_out_of_time = models.BooleanField(default=False)
    offered_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "works plan"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Works plan {self.pk}"

    @cached_property
    def asked(self) -> ParsedScenario:
        """The base's scenario with the possessions."""
        return parsed(self.base.version.document | {"possessions": self.possessions})

    @cached_property
    def changes(self) -> list[Change]:
        """Unmasked. Show them through `selectors.changes_for`."""

        def read(stored: dict[str, Any]) -> Change:
            treatments = {key: stored[key] and Treatment(stored[key]) for key in ("treatment", "decision")}
            lists = {key: tuple(stored[key]) for key in ("details", "possessions", "caught_by")}
            values: dict[str, Any] = {**stored, **treatments, **lists, "days": self.asked.calendar.of(*stored["days"])}
            return Change(**values)

        return list(map(read, self.stored_changes))


def as_stored(change: Change) -> dict[str, Any]:
    return {field.name: getattr(change, field.name) for field in fields(change)} | {"days": change.days.written()}


class Answer(models.TextChoices):
    OPEN = "open", phrase("Not answered yet")
    ACCEPTED = "accepted", phrase("Accepted")
    OBJECTED = "objected", phrase("Objected")


class WorksOffer(models.Model):
    """What a plan does to one company's trains, on those dates alone. Its paths on all other dates stay as agreed."""

    plan = models.ForeignKey(WorksPlan, models.CASCADE, related_name="offers")
    operator = models.CharField(max_length=200)
    answer = models.CharField(max_length=10, choices=Answer, default=Answer.OPEN)
    reason = models.TextField(blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "works offer"
        ordering = ["operator"]
        constraints = [models.UniqueConstraint(fields=["plan", "operator"], name="one_works_offer_to_an_operator")]

    def __str__(self) -> str:
        return f"Works offer {self.pk}"
