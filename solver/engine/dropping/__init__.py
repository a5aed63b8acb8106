"""Solving where some runs may be dropped."""
