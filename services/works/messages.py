from solver.text.message import template

OFFERED = template("works.offered", "Engineering works change your trains in “{scenario}”")
OFFER_COVERS = template(
    "works.offer_covers",
    "The offer is for 1 train on {days:days}. Nothing changes on other days.",
    "The offer is for {count:number} trains on {days:days}. Nothing changes on other days.",
)
NO_LONGER_HIT = template("works.no_longer_hit", "Engineering works no longer change your trains in “{scenario}”")
ACCEPTED = template("works.accepted", "{operator} accepted the works timetable of “{scenario}”")
OBJECTED = template("works.objected", "{operator} objected to the works timetable of “{scenario}”")
