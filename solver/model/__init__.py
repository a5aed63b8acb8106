"""What a scenario and a timetable are, and the few calculations that define them."""
