"""The works timetables that lie over a scenario's base timetable, and the offers that operators get for them."""
