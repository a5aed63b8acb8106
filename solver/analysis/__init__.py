"""Compares scenarios and timetables, and measures what a timetable is worth.

docs/planners/analysis.md defines each figure.
"""
