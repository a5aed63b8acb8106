from django.conf import settings
from django.db import models


class Identity(models.Model):
    """Issuer and subject are the only claims that a provider promises never to give to somebody else."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    address = models.EmailField(blank=True)
    """The mail address that the provider gave last. An account with another one has had it changed by its user."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name_plural = "identities"
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_to_an_identity")]

    def __str__(self) -> str:
        return f"{self.user} at {self.issuer}"
