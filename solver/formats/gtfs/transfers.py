"""The times that transfers.txt gives for changing trains."""

from collections.abc import Collection
from typing import NamedTuple

from solver.formats.gtfs.feed import Feed
from solver.formats.reading import ImportReport
from solver.formats.spreadsheets.csv_text import parse_number

_IMPOSSIBLE, _IN_SEAT, _RE_BOARD = 3, 4, 5
_LONGEST_S = 7200


class TransferTime(NamedTuple):
    from_stop: str
    to_stop: str
    time_s: int


def read_transfers(feed: Feed, trips: Collection[str], report: ImportReport) -> list[TransferTime]:
    """The times that hold for all trains. A row for certain trips or routes is an exception to them."""
    columns = ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time", "from_trip_id", "to_trip_id")
    times = []
    for start, end, type_, time, feeder, onward, *routes in feed.rows(
        "transfers", (), (*columns, "from_route_id", "to_route_id"), needed=lambda _row: False
    ):
        kind, time_s = parse_number(type_), parse_number(time)
        if kind in (_IN_SEAT, _RE_BOARD):
            if feeder in trips and onward in trips:
                report.left_out("Links between trips that one vehicle runs in turn", f"{feeder} to {onward}")
        elif feeder or onward or any(routes):
            report.left_out("Transfers for certain trips or routes, which do not set a station's transfer time")
        elif kind != _IMPOSSIBLE and time_s is not None and 0 <= time_s <= _LONGEST_S:
            times.append(TransferTime(start, end, round(time_s)))
    return times
