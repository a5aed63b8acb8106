"""A scenario's changes, versions and comments."""
