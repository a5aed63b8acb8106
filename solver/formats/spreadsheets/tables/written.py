"""A train as its table writes it, before its clock, its days and its repeats are settled."""

from dataclasses import dataclass, field

from solver.formats.inference.published import PLAIN_STOP, StopMarks
from solver.formats.spreadsheets.tables.ledger import Cell
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.model.days import WEEK, Days
from solver.text.message import phrase


@dataclass
class Time:
    """`seconds` is what the digits say. `half` is "a" or "p" where the table says which half of the day it is in."""

    seconds: int
    cell: Cell
    half: str = ""
    marks: tuple[str, ...] = ()
    event: TableRole | None = None


@dataclass
class WrittenCall:
    """Without times where the train passes, or stops at a time that is not given."""

    station: str
    times: list[Time] = field(default_factory=list)
    boarding: bool = True
    marks: StopMarks = PLAIN_STOP
    platform: str = ""


@dataclass(eq=False)
class WrittenTrain:
    place: str
    calls: list[WrittenCall]
    heads: dict[TableRole, Cell] = field(default_factory=dict)
    column: int = 0
    """Where it stands on the sheet, which tells the title that it is under."""
    half: str = ""
    is_upward: bool = False
    number: str = ""
    line: str = ""
    marks: list[tuple[str, Cell]] = field(default_factory=list)
    days: Days = WEEK.every_day
    title: str = ""
    """The place of the title that gave it days."""
    repeat: list[Cell] = field(default_factory=list)
    """The words after it, such as "then hourly until"."""

    @property
    def times(self) -> list[Time]:
        return [time for call in self.calls for time in call.times]

    @property
    def start_s(self) -> int:
        """The departure from its first station."""
        return next(call.times[-1].seconds for call in self.calls if call.times)

    @property
    def label(self) -> str:
        return phrase("train {number} ({place})", number=self.number, place=self.place) if self.number else self.place

    def shift(self, by_s: int) -> None:
        for time in self.times:
            time.seconds += by_s
