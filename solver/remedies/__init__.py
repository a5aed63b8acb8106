"""What would give a scenario a timetable: wider slots, or fewer trains and links."""
