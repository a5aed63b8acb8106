"""The names of proposed measures."""

from solver.text.message import template

DOUBLE_TRACK = template("measure.double_track", "Double track {section}")
HEADWAY = template("measure.headway", "Headway of {headway:minutes} on {section}")
LOOP = template("measure.loop", "Passing loop at {station}")
TRACKS = template("measure.tracks", "One more track at {station}", "{count:number} more tracks at {station}")
PLATFORM = template("measure.platform", "New platform beside {platform} at {station}")
FLYOVER = template("measure.flyover", "Flyover at {station} for the line to {towards}")
