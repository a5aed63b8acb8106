"""Converts the options of an import to and from the JSON in which they are stored."""

from dataclasses import asdict
from datetime import date
from typing import Any

from solver.formats.reading import ImportOptions

BROWSER_DEFAULTS = ImportOptions(all_dates=True, platforms=True, intervals_in_names=True, symmetry=True)
_DATES = ("date", "first_date", "last_date")


def stored(options: ImportOptions) -> dict[str, Any]:
    return asdict(options) | {name: str(day) for name in _DATES if (day := getattr(options, name))}


def restored(options: dict[str, Any]) -> ImportOptions:
    values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in options.items()}
    values |= {name: date.fromisoformat(options[name]) for name in _DATES if options.get(name)}
    return ImportOptions(**values)
