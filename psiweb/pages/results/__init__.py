"""Solving, and the screens that show a timetable."""
