"""The line editor's list of runs."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from django.template.loader import render_to_string

from psiweb.templatetags.ui import line_name
from solver.editing.train_days import common_days, usual_days
from solver.editing.trains import pattern_of
from solver.formats.documents import Document
from solver.model.clock import format_duration, short_clock
from solver.model.days import Days
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.languages import readers_code


class ListedRun(NamedTuple):
    id: str
    destination: str
    """Empty where the id already tells it."""
    pattern: str
    searchable: str
    is_shown: bool
    is_pinned: bool


class LineHeading(NamedTuple):
    """Leads to the line as a whole. Its runs are listed only while it `is_open`, or during a search."""

    address: str
    way: str
    is_shown: bool
    is_open: bool
    is_pinned: bool


def usual_days_of(run: Run, element: Document | None) -> Days:
    """Without the run's part of the document, as for a published timetable, they are told from its trains."""
    return usual_days(element, run.calendar) if element else common_days(run.train_days, run.running_days)


def way_of(offer: Scenario, run: Run) -> str:
    return f"{offer.nodes[run.stops[0].node].name} → {offer.nodes[run.stops[-1].node].name}"


def line_of_runs(
    offer: Scenario, runs: Sequence[Run], shown: Run | None, address: str, heading: LineHeading | None
) -> str:
    entries = tuple(_entry(offer, run, is_shown=run is shown) for run in runs)
    return _drawn(line_name(runs[0]), entries, address, heading, readers_code())


def line_heading(offer: Scenario, runs: Sequence[Run], address: str, *, is_shown: bool, is_open: bool) -> LineHeading:
    longest = max(runs, key=lambda run: len(run.stops))
    way = " – ".join(offer.nodes[longest.stops[k].node].name for k in (0, -1))
    return LineHeading(address, way, is_shown, is_open, any(run.pinned for run in runs))


@lru_cache(maxsize=2048)
def _drawn(name: str, entries: tuple[ListedRun, ...], address: str, heading: LineHeading | None, language: str) -> str:
    """The page is drawn again after each edit, and most lines are then as they were. `language` is a key."""
    context = {"name": name, "entries": entries, "address": address, "heading": heading}
    return render_to_string("editing/lines/line.html", context)


def _entry(offer: Scenario, run: Run, *, is_shown: bool) -> ListedRun:
    pattern = pattern_of(offer, run)
    times = short_clock(pattern.first_s)
    if run.repeat > 1:
        times += f"–{short_clock(pattern.last_s)} every {format_duration(run.every_s)}"
    about = filter(None, (way_of(offer, run), run.line, run.category, run.operator, run.first_number, *run.numbers))
    goal, days = offer.nodes[run.stops[-1].node].name, run.running_days.describe()
    destination, searchable = "" if goal in run.id else goal, " ".join(map(str, about))
    return ListedRun(run.id, destination, f"{times} · {days}", searchable, is_shown, run.pinned)
