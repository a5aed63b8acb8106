"""A single value as a message, for wherever it stands by itself: in a table's cell, or after a label."""

from solver.text.message import template

NOTHING = template("value.nothing", "none")
YES = template("value.yes", "yes")
NO = template("value.no", "no")
DECIMAL = template("value.decimal", "{number:decimal}")
MINUTES = template("value.minutes", "{duration:minutes}")
MINUTE_RANGE = template("value.minute_range", "{span:minute_range}")
MARGINS = template("value.margins", "{after_one:minutes} after the one, {after_other:minutes} after the other")
CLOCK = template("value.clock", "{time:clock}")
CLOCK_RANGE = template("value.clock_range", "{span:clock_range}")
DAYS = template("value.days", "{days:days}")
ALL_DAYS = template("value.all_days", "{days:all_days}")
DATE = template("value.date", "{date:date}")
DATES = template("value.dates", "{dates:dates}")
LISTED = template("value.listed", "{items:commas}")
