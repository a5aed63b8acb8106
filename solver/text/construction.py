"""The names of what is built."""

from solver.text.message import template

NAMES = {
    "loop": template("construction.loop", "Passing loop at {place}"),
    "double_track": template("construction.double_track", "Double track {place}"),
    "platform": template("construction.platform", "One more platform at {place}"),
    "headway": template("construction.headway", "Shorter headway {place}"),
    "flyover": template("construction.flyover", "Flyover at {place}"),
    "station": template("construction.station", "New station {place}"),
    "new_line": template("construction.new_line", "New line {place}"),
}
