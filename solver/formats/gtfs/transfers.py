"""What transfers.txt says: the times for changing trains, and the trips that one vehicle runs in turn."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.formats.gtfs.feed import Feed
from solver.formats.inference.published import Sequel
from solver.formats.reading import ImportReport
from solver.formats.spreadsheets.csv_text import parse_number
from solver.model.days import Days
from solver.model.links import LinkKind
from solver.text.message import phrase

_IMPOSSIBLE, IN_SEAT, _RE_BOARD = 3, 4, 5
_LONGEST_S = 7200


class TransferTime(NamedTuple):
    from_stop: str
    to_stop: str
    time_s: int


def read_transfers(
    feed: Feed, trips: Mapping[str, Days], report: ImportReport
) -> tuple[list[TransferTime], list[Sequel]]:
    """Only the times that hold for all trains. A row for certain trips or routes is an exception to them."""
    columns = ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time", "from_trip_id", "to_trip_id")
    times, sequels = [], []
    for start, end, type_, time, feeder, onward, *routes in feed.rows(
        "transfers", (), (*columns, "from_route_id", "to_route_id"), needed=lambda _row: False
    ):
        kind, time_s = parse_number(type_), parse_number(time)
        if kind in (IN_SEAT, _RE_BOARD):
            if feeder in trips and onward in trips:
                link = LinkKind.COUPLING if kind == IN_SEAT else LinkKind.TURNAROUND
                sequels.append(Sequel(link, feeder, onward, trips[feeder] & trips[onward]))
        elif feeder or onward or any(routes):
            report.left_out(phrase("Transfers for certain trips or routes, which do not set a station's transfer time"))
        elif kind != _IMPOSSIBLE and time_s is not None and 0 <= time_s <= _LONGEST_S:
            times.append(TransferTime(start, end, round(time_s)))
    return times, sequels
