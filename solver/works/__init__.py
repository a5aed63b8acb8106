"""Plans the timetable for engineering works over a base timetable. Start at `planner.plan_works`."""
