"""What a solve says beside its timetable. Lapsed links are in `lapses.py`."""

from solver.text.message import template

MAY_BE_MORE_CLASHES = template(
    "note.may_be_more_clashes", "There may be more clashes, and more runs may fit than the partial timetable shows."
)
STOPPED_EARLY = template(
    "note.stopped_early",
    "The search stopped by itself, since more time was unlikely to help much. You can still search on.",
)
NOTHING_MOVED = template("note.nothing_moved", "Every train of the earlier timetable keeps its times.")
MOVED = template(
    "note.moved",
    "1 train of {runs} moved, by {total:minutes} over all arrivals and departures.",
    "{count:number} trains of {runs} moved, by {total:minutes} over all arrivals and departures.",
)
CLOSEST = template("note.closest", "No timetable is closer.")
MAY_BE_CLOSER = template("note.may_be_closer", "A closer timetable may exist.")
NO_TIME_TO_SEARCH = template("note.no_time_to_search", "The solve ended before the search had begun. Allow more time.")
DEFAULT_FINDS_ONE = template(
    "note.default_finds_one", "A timetable exists. The exact method with the default engine finds it in enough time."
)
