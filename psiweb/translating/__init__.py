"""Keeps the catalogues in step with the texts in the source."""
