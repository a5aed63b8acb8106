"""Compares scenarios and timetables, and measures what a timetable is worth. docs/analysis.md defines each figure."""
