"""Which account at an OpenID Connect provider is which user here."""
