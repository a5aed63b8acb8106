from django.conf import settings
from django.db import models


class UserLanguage(models.Model):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")
    chosen = models.CharField(max_length=10, blank=True)
    """Empty to follow the browser."""
    of_browser = models.CharField(max_length=10, blank=True)
    """At the last sign-in. Mail has no browser to ask."""

    def __str__(self) -> str:
        return f"Language of {self.user}"
