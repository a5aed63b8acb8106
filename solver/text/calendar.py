"""What is said of the calendar, and of what it leaves without a date."""

from solver.text.message import template

CALENDAR = template("calendar.calendar", "Calendar")
REPEATING_WEEK = template("calendar.repeating_week", "one repeating week")
PERIOD = template("calendar.period", "Period “{name}”")
NO_DATES = template("calendar.no_dates", "no dates")
HOLIDAY = template("calendar.holiday", "{date:date} as {weekday}")
NAMED_HOLIDAY = template("calendar.named_holiday", "{date:date} ({name}) as {weekday}")
INCLUDING = template("calendar.including", "{days:days} (only here: {own:days})")

LEFT_OUT = template(
    "calendar.left_out",
    "{runs:and} has no date in the calendar, and is left out.",
    "{runs:and} have no date in the calendar, and are left out.",
    counted="runs",
)
