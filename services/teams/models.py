from django.conf import settings
from django.db import models
from django.utils import timezone

from services.fields import JsonTextField
from services.live import Live
from solver.text.message import phrase


class Role(models.TextChoices):
    ADMIN = "admin", phrase("Admin")
    PLANNER = "planner", phrase("Planner")
    OPERATOR = "operator", phrase("Operator")
    OBSERVER = "observer", phrase("Observer")


ROLE_NAMES: dict[str, str] = {
    Role.ADMIN: phrase("admin"),
    Role.PLANNER: phrase("planner"),
    Role.OPERATOR: phrase("operator"),
    Role.OBSERVER: phrase("observer"),
}
"""As they stand within a sentence."""


class Team(models.Model):
    slug = models.SlugField(unique=True)
    name = models.CharField(max_length=200)
    rates = JsonTextField(default=dict, blank=True)
    """The fields of `Rates` that the team has set."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class Membership(Live):
    """Its revision also rises when the user's password or tokens change, for the sake of their open sockets."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    operator = models.CharField(max_length=200, blank=True)
    """For the operator role: the railway company, as the `operator` of its runs spells it."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["team", "user"], name="one_role_in_a_team")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} of {self.team}"


class ApiTokens(models.QuerySet["ApiToken"]):
    def valid(self) -> "ApiTokens":
        return self.exclude(expires_at__lte=timezone.now())


class ApiToken(models.Model):
    """Only the digest is kept, so the token is shown once."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=200)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    """Empty for one that works until it is revoked."""

    objects = ApiTokens.as_manager()

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class SetupToken(models.Model):
    """The secret in the link that makes an installation's first account."""

    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return f"Setup token {self.pk}"


class Invitation(models.Model):
    """A link that makes one new member."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=20, choices=Role)
    operator = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Invitation {self.pk}"


class PasswordReset(models.Model):
    """A link that sets a password once. An admin issued it, or else it was mailed."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="password_resets")
    digest = models.CharField(max_length=64, unique=True)
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Password reset {self.pk}"


class LibraryEntry(models.Model):
    """A named part of a scenario file that a team keeps. Scenarios take copies; nothing is shared live."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="%(class)ss")
    name = models.CharField(max_length=200)
    document = JsonTextField()
    revision = models.PositiveIntegerField(default=1)
    saved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["team", "name"], name="one_%(class)s_of_a_name")]

    def __str__(self) -> str:
        return self.name
