"""The lists of categories, frequencies and hours in a Netzgrafik: the editor's own, then what our runs need."""

from collections import Counter
from collections.abc import Iterable

from solver.formats.documents import Document
from solver.formats.extract import line_of
from solver.formats.netzgrafik.clockwork import FREQUENCIES
from solver.formats.reading import UniqueNames
from solver.model.clock import to_minutes
from solver.model.days import WEEK, Days
from solver.model.passengers import carries_passengers, takes_passengers
from solver.model.runs import Run
from solver.plots.pens import stated_color

_CATEGORIES = (
    ("EC", "International", "HaltezeitIPV"),
    ("IC", "InterCity", "HaltezeitA"),
    ("IR", "InterRegio", "HaltezeitB"),
    ("RE", "RegioExpress", "HaltezeitC"),
    ("S", "Regional and suburban", "HaltezeitD"),
    ("GEX", "Express freight", "HaltezeitUncategorized"),
    ("G", "Freight", "HaltezeitUncategorized"),
)
STANDARD_COLORS = {
    "EC": "#a81e2b",
    "IC": "#d92d3a",
    "IR": "#d9730d",
    "RE": "#8e4ec6",
    "S": "#1a8a5a",
    "GEX": "#2b74d9",
    "G": "#2b74d9",
}
"""A file names the editor's standard colours without their values, so these are ours for them."""
_MUTED = "#DCDCDC"


class Metadata:
    """Each method gives the id of an entry, which it appends if it is new."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.colors: list[Document] = []
        self.categories: list[Document] = []
        self.frequencies: list[Document] = []
        self.hours: list[Document] = []
        self._usual_colors: dict[str, str] = {}
        for (short, color), _ in Counter((_short_name(run), _color(run)) for run in runs).most_common():
            self._usual_colors.setdefault(short, color)
        self._short_names: dict[tuple[str, str], str] = {}
        self._unique = UniqueNames()
        for short in {*self._usual_colors, *STANDARD_COLORS}:
            self._unique(short)
        for short, name, dwell in _CATEGORIES:
            self._category(short, name, self._usual_colors.get(short, short), dwell)
        for every, offset in FREQUENCIES:
            self.frequency(60 * every, 60 * offset)
        self._hours("Always", "7/24", WEEK.numbers(WEEK.every_day), [])
        self._hours("Peak hours", "HVZ", WEEK.numbers(WEEK.every_day), [(360, 420), (960, 1140)])
        self._hours("At times", "ZEITWEISE", [], [])

    def document(self) -> Document:
        def numbered(entries: list[Document]) -> list[Document]:
            return [{"id": id_, "order": id_, **entry} for id_, entry in enumerate(entries)]

        return {
            "trainrunCategories": numbered(self.categories),
            "trainrunFrequencies": numbered(self.frequencies),
            "trainrunTimeCategories": numbered(self.hours),
            "netzgrafikColors": [{"id": id_, **color} for id_, color in enumerate(self.colors)],
            "analyticsSettings": {"originDestinationSettings": {"connectionPenalty": 5}},
        }

    def category(self, run: Run) -> tuple[int, str]:
        """Also gives the trainrun's name, which the editor prints after the category's short name.

        The editor colours by category, and no two may share a short name. So a line whose name does not begin with
        its category, or whose colour differs from the category's, is a category of its own.
        """
        short, color, line = _short_name(run), _color(run), line_of(run)
        if short and color == self._usual_colors[short]:
            name = "" if line == short else line.removeprefix(f"{short} ")
        else:
            # In a Netzgrafik, only the category tells whether a train takes passengers.
            fits = run.line and takes_passengers(run.line) == carries_passengers(run)
            wanted = line if fits else "Train" if carries_passengers(run) else "Freight"
            if (wanted, color) not in self._short_names:
                self._short_names[wanted, color] = self._unique(wanted)
            short, name = self._short_names[wanted, color], "" if wanted == line else line
        known = (id_ for id_, category in enumerate(self.categories) if category["shortName"] == short)
        if (id_ := next(known, None)) is None:
            id_ = self._category(short, run.category or "Train", color, "HaltezeitD")
        return id_, name

    def frequency(self, every_s: int, offset_s: int) -> int:
        every, offset = to_minutes(every_s), to_minutes(offset_s)
        pattern = min((known for known, _ in FREQUENCIES), key=lambda known: abs(known - every))
        entry = {
            "name": f"Every {every} min" + f", from minute {offset}" * bool(offset),
            "shortName": f"{every}{'+' * bool(offset)}",
            "frequency": every,
            "offset": offset,
            "linePatternRef": str(pattern),
        }
        return _id_in(self.frequencies, entry)

    def time_category(self, days: Days, intervals: list[tuple[int, int]]) -> int:
        days = WEEK.adopt(days)
        weekdays = WEEK.numbers(days)
        spans = ", ".join("–".join(f"{minute // 60:02}:{minute % 60:02}" for minute in span) for span in intervals)
        all_day = sum(end - start for start, end in intervals) >= 12 * 60
        return self._hours(f"{days.describe()} {spans}", "7/24" if all_day else "HVZ", weekdays, intervals)

    def _hours(self, name: str, pattern: str, weekdays: list[int], intervals: list[tuple[int, int]]) -> int:
        entry = {
            "name": name,
            "shortName": name[:24],
            "linePatternRef": pattern,
            "weekday": list(weekdays),
            "dayTimeInterval": [{"from": start, "to": end} for start, end in intervals],
        }
        return _id_in(self.hours, entry)

    def _category(self, short: str, name: str, color: str, dwell: str) -> int:
        headways = dict.fromkeys(
            ("sectionHeadway", "nodeHeadwayStop", "nodeHeadwayNonStop"), 2 + (short in ("G", "GEX"))
        )
        entry = {
            "shortName": short,
            "name": name,
            "colorRef": self._color_reference(color),
            "fachCategory": dwell,
            "minimalTurnaroundTime": 8,
        }
        return _id_in(self.categories, entry | headways)

    def _color_reference(self, color: str) -> str:
        if color in STANDARD_COLORS:
            return color
        shades = dict.fromkeys(("color", "colorFocus", "colorRelated"), color) | {"colorMuted": _MUTED}
        dark = {key.replace("color", "colorDarkMode"): value for key, value in shades.items()}
        _id_in(self.colors, {"colorRef": (reference := f"C{color[1:].upper()}"), **shades, **dark})
        return reference


def _short_name(run: Run) -> str:
    """The category after which the run's line is named, if any."""
    line = line_of(run)
    short = run.category if run.category and line.startswith(run.category) else line if line in STANDARD_COLORS else ""
    if takes_passengers(short) != carries_passengers(run):
        return "" if carries_passengers(run) else "G"
    return short


def _color(run: Run) -> str:
    """The name of one of the editor's standard colours, or `#rrggbb`."""
    short, color = _short_name(run), stated_color(run)
    return short if short in STANDARD_COLORS and (run.color is None or color == STANDARD_COLORS[short]) else color


def _id_in(entries: list[Document], entry: Document) -> int:
    if entry not in entries:
        entries.append(entry)
    return entries.index(entry)
