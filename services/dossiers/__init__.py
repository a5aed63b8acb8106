"""The case for an authority: what a planner has chosen and written, and the files that a worker makes of it."""
