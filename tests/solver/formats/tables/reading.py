"""Short ways to write a table in a test, and to say what came of it."""

import io
from pathlib import Path

import openpyxl

from solver.formats.imports import ImportOptions, import_file
from solver.model.clock import short_clock
from solver.model.days import EVERY_DAY, describe_days

FILES = Path(__file__).with_name("files")


def csv(text):
    """Rows end at a line's end, or at a slash between spaces."""
    return "\n".join(line.strip() for line in text.strip().replace(" / ", "\n").split("\n")).encode()


def workbook(sheets, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for block in merged:
        book.worksheets[0].merge_cells(block)
    book.save(file)
    return file.getvalue()


def read(file, **options):
    return import_file(csv(file) if isinstance(file, str) else file, ImportOptions(**options))


def trains(imported):
    """Such as "S1 101 Sat: A 06:00, B 06:08 06:10", with each station's initial, in the order of departure."""
    described = []
    for train in sorted(imported.trains, key=lambda train: train.calls[0].departure_s):
        run = imported.scenario.runs[train.run]
        days = run.days(train.repetition)
        head = (run.line, run.number(train.repetition), days != EVERY_DAY and describe_days(days))
        calls = (
            " ".join([call.node[0], *dict.fromkeys(short_clock(time) for time in call[1:3] if time is not None)])
            for stop, call in zip(run.stops, train.calls, strict=True)
            if stop.boarding
        )
        described.append(f"{' '.join(str(part) for part in head if part)}: {', '.join(calls)}")
    return described


def left_out(imported):
    return [subject for note in imported.report if note.action == "left out" for subject in note.subjects]
