"""What is said of reserved paths and of publishing."""

from solver.text.message import template

NO_ROOM_BESIDE_AGREED = template(
    "solve.no_room_beside_agreed",
    "No timetable was found that has the requested changes and also leaves the agreed paths free, which it must until "
    "the changes are accepted.",
)
AGREED_PATH_STAYS = template(
    "solve.agreed_path_stays", "An agreed path keeps its place until the operator accepts the change to it."
)

PUBLISHED = template("publication.published", "A timetable of “{scenario}” was published")
IT_IS = template("publication.it_is", "It is result {result:digits}.")
WITHDRAWN = template("publication.withdrawn", "Result {result:digits} of “{scenario}” is no longer published")
NOW_PUBLISHED = template("publication.now_published", "The published timetable is result {result:digits}.")
NONE_PUBLISHED = template("publication.none_published", "No timetable is published now.")
OUT_OF_DATE = template("publication.out_of_date", "The published timetable of “{scenario}” is out of date")
LACKS_PATH = template("publication.lacks_path", "It has no room for the agreed path “{path}”. Publish a newer result.")
