"""Writes the demand in forms that the reader takes back."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from solver.formats.spreadsheets.book import Book, write_cell, write_row
from solver.formats.spreadsheets.csv_text import write_csv
from solver.model.clock import short_clock
from solver.model.days import Days
from solver.model.demand import Demand, Flow
from solver.model.errors import BadInputError
from solver.model.runs import Range
from solver.text.message import phrase
from solver.text.stations import full_name
from solver.text.words import clock_range

_MOST_CELLS = 2_000_000


def demand_csv(demand: Demand, names: Mapping[str, str]) -> bytes:
    headings, rows = _listed(demand, names)
    # A fourth decimal keeps 1.234 from being taken for a thousand.
    written = ((a, b, f"{count:.6f}".rstrip("0").rstrip("."), *rest) for a, b, count, *rest in rows)
    padded = ((a, b, text + "0" * (text[-4:-3] == "."), *rest) for a, b, text, *rest in written)
    return write_csv([headings, *padded])


def demand_list_book(demand: Demand, names: Mapping[str, str]) -> bytes:
    book = Book("Demand")
    book.table("Demand", *_listed(demand, names))
    return book.close()


def demand_matrix_book(demand: Demand, names: Mapping[str, str]) -> bytes:
    """A sheet for each time band and kind of day."""
    labels, bands = _labels(names), defaultdict[tuple[Range, Days], list[Flow]](list)
    for flow in demand.flows:
        bands[flow.between, flow.days].append(flow)
    used = {node for flow in demand.flows for node in (flow.origin, flow.destination)}
    position = {node: n for n, node in enumerate((node for node in names if node in used), 1)}
    if len(bands) > 200 or len(position) ** 2 * len(bands) > _MOST_CELLS:
        raise BadInputError.at(
            "demand", phrase("it has too many stations or time bands for matrices; download the list")
        )
    book = Book("Demand")
    for (between, days), flows in sorted(bands.items(), key=lambda band: band[0][0]):
        sheet = book.sheet(f"{clock_range(between)} {days.describe()}".replace(":", "."))
        title = f"{_passengers(demand)}, {clock_range(between)}, {days.describe()}"
        write_cell(sheet, 0, 0, title, book.style(bold=True))
        write_row(sheet, 1, ["From \\ to", *(labels[node] for node in position)], book.heading_style(rotation=90))
        for node, row in position.items():
            write_cell(sheet, row + 1, 0, labels[node], book.style(bold=True, num_format="@"))
        counts = defaultdict[tuple[int, int], float](float)
        for flow in flows:
            counts[position[flow.origin] + 1, position[flow.destination]] += flow.passengers
        for (row, column), count in counts.items():
            write_cell(sheet, row, column, count, book.style())
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, len(position), 7)
        sheet.set_row(1, 130)
        sheet.freeze_panes(2, 1)
    return book.close()


def _listed(demand: Demand, names: Mapping[str, str]) -> tuple[list[str], list[tuple[str, str, float, str, str, str]]]:
    labels = _labels(names)
    rows = [
        (
            labels[flow.origin],
            labels[flow.destination],
            flow.passengers,
            short_clock(flow.between.low),
            short_clock(flow.between.high),
            flow.days.describe(),
        )
        for flow in demand.flows
    ]
    return ["From", "To", _passengers(demand), "Start", "End", "Days"], rows


def _passengers(demand: Demand) -> str:
    return "Passengers (estimate)" if demand.estimated else "Passengers"


def _labels(names: Mapping[str, str]) -> dict[str, str]:
    """A name that another station has too, as its name or its id, needs the id."""
    uses = Counter(text for id_, name in names.items() for text in {id_, name})
    return {id_: name if uses[name] == 1 else full_name(name, id_) for id_, name in names.items()}
