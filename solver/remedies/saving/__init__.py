"""Saving a vehicle: the nearest timetable in which a fleet needs one fewer, or the reasons why there is none."""
