"""Versions and timetables held against each other, and the analyses that are too slow for a page."""
