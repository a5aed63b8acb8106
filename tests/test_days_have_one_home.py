"""Only solver/model/days/ knows how days are counted. Arithmetic on a set of days is left to mypy to refuse."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for pattern in ("solver/**/*.py", "services/**/*.py", "psiweb/**/*.py", "templates/**/*.html", "static/js/**/*.js")
    for path in ROOT.glob(pattern)
    if path.parent != ROOT / "solver/model/days"
}

MAY_NAME_THE_WEEK = (
    # The defaults of a scenario without a calendar.
    "solver/model/",
    # Files have weekdays, with or without a calendar, and so do the editor and its form, which write them.
    "solver/formats/",
    "solver/schema/",
    "solver/editing/",
    "psiweb/templatetags/editing.py",
    # What stands in for a calendar, or brings two together.
    "solver/analysis/common_days.py",
    # Footnotes and the translations name weekdays.
    "solver/text/calendar.py",
    "solver/text/value_words.py",
    "solver/analysis/handouts/",
    # The day selectors.
    "psiweb/pages/frame.py",
    "psiweb/pages/dossiers/form.py",
    "services/dossiers/actions.py",
    "psiweb/templatetags/calendar.py",
)

RULES = {
    "a mask": (r"0b[01_]{7}|(?<![\w.])127(?![\w.])|\bdays *(>>|<<|& *~)|1 << \(?\w*day|\._(mask|bits|sets)\b", ()),
    "a name of 0.1": (
        r"\b(EVERY_DAY|WEEKDAYS|WEEKDAY_NAMES|days_of|weekdays_in|describe_days)\b",
        (),
    ),
    "a weekday": (
        r"""["'](mon|tue|wed|thu|fri|sat|sun)["']""",
        ("solver/formats/spreadsheets/templates.py", "static/js/calendar/dates.js"),
    ),
    "seven days": (r"range\(7\)|range\(1, 8\)|% 7\b|/ 7\b", ("solver/formats/gtfs/calendar.py",)),
    "the week": (r"\bWEEK\b", MAY_NAME_THE_WEEK),
}


@pytest.mark.parametrize("rule", RULES)
def test_no_other_file_knows(rule):
    pattern, allowed = RULES[rule]
    found = [name for name, text in SOURCES.items() if re.search(pattern, text) and not name.startswith(allowed)]
    assert found == []
