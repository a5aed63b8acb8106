from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from services.fields import JsonTextField, MessageField
from services.jobs.models import Job
from services.live import Live
from services.offers import messages
from services.offers.states import MOVES, PROMISED, State
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.solves.fields import SolutionField
from services.solves.models import Solve
from services.teams.models import Team
from solver.text.message import Message, phrase


class PathRequest(Live):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="requests")
    operator = models.CharField(max_length=200)
    """The railway company. All of its members share the request."""
    title = models.CharField(max_length=200)
    state = models.CharField(max_length=20, choices=State, default=State.PRIVATE)
    document = JsonTextField()
    """A valid scenario file: the company's runs and links, on the network as it was when they were last saved."""
    borrowed = JsonTextField(default=dict)
    """Runs of `document` that are agreed already, and are there only for links to them. To their working ids."""
    names = JsonTextField(default=dict)
    """Once taken up: for each list, from the operator's ids to those in the working copy. It follows renamed runs."""
    taken_revision = models.PositiveIntegerField(default=0)
    """The working copy's first revision with these runs."""
    replaces = models.ForeignKey("self", models.SET_NULL, null=True, related_name="changes")
    offer = models.ForeignKey("Offer", models.SET_NULL, null=True, related_name="+")
    """The latest, which supersedes all others."""
    due_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = "request"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"/requests/{self.pk}/"

    @property
    def team(self) -> Team:
        return self.scenario.team

    @cached_property
    def is_replaced(self) -> bool:
        """Whether it ended because a change to it was accepted. `visible_requests` reads this along with the row."""
        return self.steps.filter(action="replace").exists()

    @property
    def state_in_words(self) -> str:
        return phrase("Replaced") if self.state == State.WITHDRAWN and self.is_replaced else State(self.state).label

    def holds(self, offer: "Offer") -> bool:
        """Whether the offer's times are kept for the operator."""
        return offer.pk == self.offer_id and self.state in PROMISED

    @property
    def is_overdue(self) -> bool:
        return bool(self.due_at and self.due_at <= timezone.now())

    @cached_property
    def asked(self) -> ParsedScenario:
        """Without the borrowed runs."""
        whole = parsed(self.document)
        return whole.only(set(whole.runs) - set(self.borrowed))


class Offer(models.Model):
    """Written once. Its solve has ended, so all of it can be shown again exactly."""

    request = models.ForeignKey(PathRequest, models.CASCADE, related_name="offers")
    number = models.PositiveIntegerField()
    solve = models.ForeignKey(Solve, models.RESTRICT, related_name="+")
    names = JsonTextField()
    solution = SolutionField()
    """Of the request's runs, by their working ids."""
    loose = JsonTextField()
    """Those runs before they were fixed, with the slots that they get back when the path is freed."""
    kept = JsonTextField(default=dict)
    """By the operator's id, the fields of `Kept` for each run that lacks requested trains."""
    passenger_shift_s = models.PositiveIntegerField()
    freight_shift_s = models.PositiveIntegerField()
    comment_until = models.DateTimeField(null=True)
    """None for one that was final from the start."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["request", "number"], name="one_offer_of_a_number")]

    def __str__(self) -> str:
        return phrase("Offer {number}", number=self.number)


class Step(models.Model):
    """The log: who did what to a request, when and why."""

    request = models.ForeignKey(PathRequest, models.CASCADE, related_name="steps")
    action = models.CharField(max_length=20)
    state = models.CharField(max_length=20, choices=State)
    """The one that it led to."""
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    reason = models.TextField(blank=True)
    offer = models.ForeignKey(Offer, models.CASCADE, null=True, related_name="+")
    proposal = JsonTextField(default=list)
    """An objection's other times, as the fields of `Proposed`."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return MOVES[self.action].deed

    @property
    def entry(self) -> Message:
        """As the log tells it. It follows from the row, so it is not stored."""
        author = self.author.username if self.author else messages.FORMER_MEMBER()
        if self.action == "offer" and self.offer:
            made = messages.LOGGED_FINAL_OFFER if self.state == State.FINAL_OFFER else messages.LOGGED_OFFER
            return made(author=author, offer=messages.OFFER(number=self.offer.number))
        return messages.LOG_ENTRY[self.action].filled_from(author=author, operator=self.request.operator)


class DraftChange(models.Model):
    """An edit of a private request, kept for undo until it is submitted."""

    request = models.ForeignKey(PathRequest, models.CASCADE, related_name="edits")
    revision = models.PositiveIntegerField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    edits = JsonTextField()
    summary = MessageField()

    class Meta:
        ordering = ["revision"]

    def __str__(self) -> str:
        return f"{self.request}, revision {self.revision}"


class Trial(Job):
    """Whether a private request would fit. Only its company ever sees this."""

    runner = "services.offers.fitting.run_trial"
    is_short = True

    request = models.ForeignKey(PathRequest, models.CASCADE, related_name="trials")
    document = JsonTextField()
    outcome = MessageField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Trial {self.pk}"


class DeletedRequest(models.Model):
    """One that had ended when its scenario was deleted. Branches and copies may still hold its runs."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="deleted_requests")
    key = models.CharField(max_length=50)
    """As in the marks of its runs."""
    title = models.CharField(max_length=200)

    def __str__(self) -> str:
        return self.title


class Terms(models.Model):
    """How a team negotiates. A team without a row has the defaults."""

    team = models.OneToOneField(Team, models.CASCADE, primary_key=True, related_name="+")
    passenger_shift_s = models.PositiveIntegerField(default=3 * 60)
    freight_shift_s = models.PositiveIntegerField(default=30 * 60)
    """Larger shifts are flagged."""
    comment_days = models.PositiveIntegerField(default=31)

    class Meta:
        verbose_name_plural = "terms"

    def __str__(self) -> str:
        return f"Terms of {self.team}"


class Rehearsal(models.Model):
    """A team that was made for the example. Its only member may take any side in it."""

    team = models.OneToOneField(Team, models.CASCADE, primary_key=True, related_name="+")
    owner = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"Rehearsal of {self.owner}"
