"""Says why a scenario has no timetable, what would give it one, and why a train waits.

See docs/planners/conflicts.md.
"""
