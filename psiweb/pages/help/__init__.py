"""The manual, served as help."""
