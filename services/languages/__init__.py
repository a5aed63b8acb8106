"""The language in which each user reads."""
