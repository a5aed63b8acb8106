"""Searches for a timetable that needs a vehicle fewer. Each is a search for remedies, with a goal of its own."""
