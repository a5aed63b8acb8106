"""Threads of comments on the parts of a scenario."""
