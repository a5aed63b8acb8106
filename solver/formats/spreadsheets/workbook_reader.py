"""Reads our own workbook back into a scenario document."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from functools import partial
from typing import Any

from solver.formats.documents import Document
from solver.formats.fields import Faults
from solver.formats.reading import ImportJob, ImportReport, Reading
from solver.formats.scenario import FORMAT, parse_scenario
from solver.formats.spreadsheets.columns import (
    CLOCK,
    INNER_LISTS,
    LISTS,
    MORE,
    OWNED_KEYS,
    OWNER_COLUMNS,
    OWNERS,
    SCHEMAS,
    SHEETS,
    Column,
)
from solver.formats.spreadsheets.csv_text import heading
from solver.formats.spreadsheets.grid import Sheet, SheetRow
from solver.formats.spreadsheets.records import read_cell, record_of, with_exact_forms
from solver.formats.spreadsheets.times import TimeStyle
from solver.model.errors import BadInputError, Fault, KeyPath
from solver.schema.references import references_in
from solver.text.faults import reason_of
from solver.text.message import joined, phrase, value_phrase
from solver.text.places import noun_in_words

_Place = Callable[[], str]
"""Words a row's place, which only a fault needs."""

_NEEDED = ("nodes", "sections", "runs", "stops")
_SPELLINGS = {"colour": "color", "latitude": "lat", "longitude": "lon", "trip": "tripmin", "dwell": "dwellmin"}


def split_blocks(sheet: Sheet) -> list[Sheet]:
    """A row that starts with `[Nodes]`, or the like, begins a sheet within the sheet."""
    blocks: list[Sheet] = []
    for line in sheet.lines:
        marker = re.fullmatch(r"\[(.*)\]", next(iter(line.cells.values())))
        if marker and heading(marker[1]) in SHEETS:
            blocks.append(Sheet(marker[1], sheet.place, []))
        elif blocks:
            blocks[-1].lines.append(line)
    return blocks or [sheet]


def is_workbook(sheets: Sequence[Sheet]) -> bool:
    return any(heading(sheet.name) in ("nodes", "sections", "runs") for sheet in sheets)


def read(sheets: Sequence[Sheet], job: ImportJob) -> Reading:
    faults, rows = Faults(), dict[str, list[tuple[_Place, Document]]]()
    known = [sheet for sheet in sheets if heading(sheet.name) in SHEETS]
    if others := [sheet.name for sheet in sheets if heading(sheet.name) not in SHEETS and sheet.lines]:
        job.report.left_out(phrase("Sheets that are no part of a scenario"), *others)
    for sheet in known:
        rows.setdefault(heading(sheet.name), []).extend(_records(sheet, faults, job.report))
    if missing := [name.title() for name in _NEEDED if name not in rows]:
        raise BadInputError.at(
            job.source,
            phrase(
                "the workbook lacks the sheet {sheets}; is it cut short?", sheets=joined(value_phrase(" and "), missing)
            ),
        )
    if len(rows.get("scenario", ())) > 1:
        faults.add(Fault(rows["scenario"][1][0](), phrase("the sheet Scenario takes one row below its headings")))
    faults.raise_any()
    _match_case(rows, job.report)
    document, places = _assemble(rows, job, faults)
    faults.raise_any()
    try:
        parse_scenario(document)
    except BadInputError as error:
        raise BadInputError(_placed(fault, places) for fault in error.faults) from error
    return Reading(document)


def _records(sheet: Sheet, faults: Faults, report: ImportReport) -> Iterator[tuple[_Place, Document]]:
    """Each row's place and object."""
    columns = SHEETS[heading(sheet.name)]
    found, body = _header(sheet, columns, faults, report)
    style = TimeStyle(
        text for line in body for at, text in line.cells.items() if at in found and found[at].kind is CLOCK
    )
    for line in body:
        texts: dict[Column, tuple[int, str]] = {}
        for at, text in line.cells.items():
            if column := found.get(at):
                texts[column] = at, texts.get(column, (at, ""))[1] + text
            else:
                report.left_out(phrase("Cells under no heading that we know"), sheet.cell_name(line, at))
        values: dict[Column, Any] = {}
        for column, (at, text) in texts.items():
            try:
                values[column] = read_cell(column, text, style)
            except ValueError as error:
                faults.add(Fault(joined(" ", [sheet.cell_name(line, at), f"({column.heading})"]), reason_of(error)))
        if values:
            record = record_of(values)
            exact = with_exact_forms(record, values[MORE], columns) if MORE in values else record
            yield partial(sheet.row_name, line.number), exact


def _header(
    sheet: Sheet, columns: list[Column], faults: Faults, report: ImportReport
) -> tuple[dict[int, Column], list[SheetRow]]:
    """The columns by position, and the rows below their headings."""
    by_name = {heading(column.heading): column for column in columns}

    def matches(line: SheetRow) -> dict[int, Column]:
        names = {at: _SPELLINGS.get(heading(text), heading(text)) for at, text in line.cells.items()}
        return {at: by_name[name] for at, name in names.items() if name in by_name}

    if not sheet.lines:
        return {}, []
    top = max(sheet.lines[:20], key=lambda line: len(set(matches(line).values())))
    found, index = matches(top), sheet.lines.index(top)
    if not found:
        faults.add(
            Fault(
                sheet.place,
                phrase(
                    "{sheet} needs a row of headings: {headings}",
                    sheet=sheet.name,
                    headings=", ".join(c.heading for c in columns),
                ),
            )
        )
        return {}, []
    if index:
        report.left_out(phrase("Title rows"), *(sheet.cell_name(line, min(line.cells)) for line in sheet.lines[:index]))
    for at, text in top.cells.items():
        near = [] if at in found else get_close_matches(heading(text), by_name, n=1, cutoff=0.8)
        if near and by_name[near[0]] not in found.values():
            cause = phrase(
                "there is no column '{text}'; did you mean '{heading}'?",
                text=f"{text:.40}",
                heading=by_name[near[0]].heading,
            )
            faults.add(Fault(sheet.cell_name(top, at), cause))
        elif found.get(at, MORE) is not MORE and any(found[left] is found[at] for left in found if left < at):
            faults.add(
                Fault(sheet.cell_name(top, at), phrase("the column '{text}' is there twice", text=f"{text:.40}"))
            )
    return found, [line for line in sheet.lines[index + 1 :] if line.cells != top.cells]


def _match_case(rows: dict[str, list[tuple[_Place, Document]]], report: ImportReport) -> None:
    """Mends references that differ from just one id in letter case."""
    ids: dict[tuple[str, str], list[str]] = {}
    for name in ("nodes", "sections", "runs"):
        for _, record in rows[name]:
            if isinstance(id_ := record.get("id"), str):
                ids.setdefault((name, id_.casefold()), []).append(id_)
    for name, record in ((name, record) for name, own in rows.items() for _, record in own):
        for to in ("nodes", "sections", "runs"):
            of_owner: list[tuple[Any, Any]] = [(record, OWNER_COLUMNS[name].key)] if OWNERS.get(name) == to else []
            for holder, key in (*of_owner, *references_in(record, SCHEMAS[name], to)):
                alike = (
                    ids.get((to, str(holder[key]).casefold()), []) if isinstance(holder, list) or key in holder else []
                )
                if len(alike) == 1 and alike != [holder[key]]:
                    report.changed(
                        phrase("References in another letter case"),
                        phrase("{written} is {meant}", written=holder[key], meant=alike[0]),
                    )
                    [holder[key]] = alike


def _assemble(
    rows: dict[str, list[tuple[_Place, Document]]], job: ImportJob, faults: Faults
) -> tuple[Document, dict[KeyPath, _Place]]:
    """The document, and the row that each of its objects came from."""
    place, head = next(iter(rows.get("scenario", ())), (lambda: job.source, {}))
    document: Document = {"format": FORMAT, "name": job.stem, **head}
    places: dict[KeyPath, _Place] = {(): place}
    for name in LISTS:
        if rows.get(name) or name in _NEEDED:
            document[name] = [record for _, record in rows[name]]
            places |= {(name, index): place for index, (place, _) in enumerate(rows[name])}
    if rows.get("flows") and not isinstance(document.get("demand"), dict):
        document["demand"] = {}
    for name in filter(rows.get, INNER_LISTS):
        if not isinstance(document.get(key := INNER_LISTS[name]), dict):
            faults.add(
                Fault(
                    rows[name][0][0](),
                    phrase("{name} need 'calendar from' and 'calendar to' in the sheet Scenario", name=name),
                )
            )
            continue
        document[key][name] = [record for _, record in rows[name]]
        places |= {(key, name, index): place for index, (place, _) in enumerate(rows[name])}
    if isinstance(document.get("demand"), dict):
        document["demand"].setdefault("flows", [])
    for run in document["runs"]:
        run["stops"] = []
    for sheet, name in OWNERS.items():
        owners, noun, key = document.get(name, []), OWNER_COLUMNS[sheet].key, OWNED_KEYS[sheet]
        positions, owner_id = {str(owner.get("id")): index for index, owner in enumerate(owners)}, None
        for place, entry in rows.get(sheet, ()):
            owner_id = entry.pop(noun, owner_id)  # An empty cell means the one above.
            if owner_id is None or (position := positions.get(str(owner_id))) is None:
                faults.add(
                    Fault(
                        place(),
                        phrase(
                            "there is no {noun} '{value}' in the sheet {sheet}",
                            noun=noun_in_words(noun),
                            value=owner_id or "",
                            sheet=name.title(),
                        ),
                    )
                )
                continue
            if not isinstance(entries := owners[position].get(key), list):
                entries = owners[position][key] = []
            places[name, position, key, len(entries)] = place
            entries.append(entry)
    return document, places


def _placed(fault: Fault, places: dict[KeyPath, _Place]) -> Fault:
    row = next(places[fault.path[:depth]] for depth in (4, 3, 2, 0) if fault.path[:depth] in places)
    return Fault(joined("", [row(), " (", fault.place, ")"]), fault.cause, fault.path)
