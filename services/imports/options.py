"""Converts the options of an import to and from the JSON in which they are stored."""

from dataclasses import asdict
from datetime import date
from typing import Any

from solver.formats.reading import ImportOptions


def stored(options: ImportOptions) -> dict[str, Any]:
    return asdict(options) | {"date": options.date and options.date.isoformat()}


def restored(options: dict[str, Any]) -> ImportOptions:
    values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in options.items()}
    values["date"] = options["date"] and date.fromisoformat(options["date"])
    return ImportOptions(**values)
