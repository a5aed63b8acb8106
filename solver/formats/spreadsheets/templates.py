"""Small filled-in examples of both kinds of spreadsheet, for a planner to overwrite."""

from solver.formats.documents import Document
from solver.formats.scenario import FORMAT
from solver.model.clock import short_clock

WORKBOOK: Document = {
    "format": FORMAT,
    "name": "Branch line",
    "description": "Durations are minutes. The sheet Stops lists in order every node on each run's way.",
    "nodes": [{"id": "A", "name": "Ashby"}, {"id": "B", "name": "Brook"}, {"id": "C", "name": "Castle"}],
    "sections": [
        {"id": "AB", "a": "A", "b": "B", "headway": 2, "km": 8.5},
        {"id": "BC", "a": "B", "b": "C", "headway": 2, "km": 10, "tracks": 1, "crossing": 1},
    ],
    "runs": [
        {
            "id": "S1 out",
            "line": "S1",
            "every": 30,
            "repeat": 36,
            "omit": [{"repetitions": [1, 2], "days": ["sat", "sun"]}],
            "number": {"first": 101},
            "stops": [
                {"node": "A", "departure": ["05:55", "06:10"], "wanted": {"departure": "06:00"}},
                {"node": "B", "trip": [7, 8], "dwell": [1, 4]},
                {"node": "C", "trip": 9},
            ],
        },
        {
            "id": "S1 back",
            "line": "S1",
            "every": 30,
            "repeat": 36,
            "number": {"first": 102},
            "stops": [{"node": "C"}, {"node": "B", "trip": 9, "dwell": [1, 4]}, {"node": "A", "trip": [7, 8]}],
        },
    ],
    "turnarounds": [{"node": "C", "from": {"run": "S1 out"}, "to": {"run": "S1 back"}, "min": 5, "max": 12}],
}


def table_rows() -> list[list[object]]:
    """Both directions, with a half-hourly line and an express that passes a station."""
    rows: list[list[object]] = []
    for first, start, stations in (
        (101, 360, (("Ashby", 0), ("Brook", 8.5), ("Castle", 18.5))),
        (102, 384, (("Castle", 18.5), ("Brook", 8.5), ("Ashby", 0))),
    ):
        local, express = range(start, start + 120, 30), start + 75
        (origin, origin_km), (middle, middle_km), (end, end_km) = stations

        def clocks(after: int, starts: range = local) -> list[str]:
            return [short_clock(60 * (minute + after)) for minute in starts]

        rows += [
            ["Train", "km", "", *range(first, first + 8, 2), first + 800],
            ["Line", "", "", *["S1"] * len(local), "RE 9"],
            ["Days", "", "", "Mon–Fri", *["daily"] * len(local)],
            [origin, origin_km, "dep", *clocks(0), short_clock(60 * express)],
            [middle, middle_km, "arr", *clocks(8), "|"],
            [middle, "", "dep", *clocks(9), "|"],
            [end, end_km, "arr", *clocks(17), short_clock(60 * (express + 13))],
            [],
        ]
    return rows[:-1]


def table_xlsx() -> bytes:
    from solver.formats.spreadsheets.book import Book, write_row

    book = Book("Timetable")
    sheet = book.sheet("Timetable")
    sheet.set_column(0, 0, 24)
    for index, row in enumerate(table_rows()):
        style = book.heading_style if row and row[0] in ("Train", "Line", "Days") else book.style
        write_row(sheet, index, row, style(align="left"))
    return book.close()
