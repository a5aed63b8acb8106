"""Reads how many passengers board at each station."""

from collections.abc import Mapping

from solver.formats.spreadsheets.demand.cells import Counts, Stations, is_count, is_total
from solver.formats.spreadsheets.demand.tables import row_name
from solver.formats.spreadsheets.grid import read_csv
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase


def read_weights(content: bytes, source: str, names: Mapping[str, str]) -> dict[str, float]:
    """A row has a station first and its weight last. Rows without a figure, such as headings, are passed over."""
    stations, sheet = Stations(names), read_csv(content, source)
    rows = [(line, cells[0], cells[-1]) for line in sheet.lines if len(cells := list(line.cells.values())) > 1]
    rows = [(line, name, weight) for line, name, weight in rows if stations.called(name) or is_count(weight)]
    if not (rows := [row for row in rows if not is_total(row[1])]):
        raise BadInputError.at(source, phrase("give a station and its weight in each row"))
    counts, weights = Counts((weight for *_, weight in rows), is_workbook=False), dict[str, float]()
    for line, name, weight in rows:
        try:
            if not (found := stations.called(name)):
                raise ValueError(phrase("no station is called “{name}”", name=name[:60]))
            if len(found) > 1:
                raise ValueError(phrase("several stations are called “{name}”; write the id", name=name[:60]))
            if found[0] in weights:
                raise ValueError(phrase("an earlier row has “{name}” too", name=name[:60]))
            weights[found[0]] = float(counts.read(weight))
        except ValueError as error:
            raise BadInputError.at(row_name(sheet, line), reason_of(error)) from None
    return weights
