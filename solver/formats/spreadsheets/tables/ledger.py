"""The account of one reading: the cells that were taken, the user's answers, and what is still unclear."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.formats.fields import Faults
from solver.formats.reading import TABLE_FLAGS, Answer, ImportJob, Question
from solver.formats.spreadsheets.grid import Sheet
from solver.formats.spreadsheets.tables.roles import TableRole, parse_corrections
from solver.model import limits
from solver.model.errors import BadInputError, Fault
from solver.text.message import joined, paragraph, phrase


class Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    text: str

    @property
    def place(self) -> str:
        return self.sheet.name_at(self.row, self.column)

    @property
    def label(self) -> str:
        return joined(": ", [self.place, " ".join(self.text.split())[:60]])


class Ledger:
    def __init__(self, job: ImportJob) -> None:
        self.options, self.report, self.faults = job.options, job.report, Faults()
        self.questions: dict[tuple[Answer, ...], Question] = {}
        self._corrections = defaultdict(list)
        for correction in parse_corrections(job.options.roles):
            self._corrections[correction.is_row, correction.index_].append(correction)
        self.unused_corrections = dict.fromkeys(job.options.roles)
        self._meanings = dict(map(_meaning, job.options.meanings))
        self._taken: dict[tuple[str, int], set[int]] = defaultdict(set)

    def take(self, cell: Cell) -> str:
        self._taken[cell.sheet.place, cell.row].add(cell.column)
        return cell.text

    def is_taken(self, sheet: Sheet, row: int, column: int) -> bool:
        return column in self._taken.get((sheet.place, row), ())

    def corrected(self, sheet: Sheet, index: int, crossing: Iterable[int], *, is_row: bool) -> TableRole | None:
        """The role that the user gave to a row or column, of which this table has the `crossing` part."""
        role = None
        for correction in self._corrections.get((is_row, index), ()):
            on_sheet = correction.sheet is None or correction.sheet.casefold() == sheet.name.casefold()
            if on_sheet and any(at in correction.extent for at in crossing):
                self.unused_corrections.pop(correction.text, None)
                role = correction.role
        return role

    def meaning(self, text: str) -> str | None:
        """What the user said that this text means."""
        return self._meanings.get(" ".join(text.split())) if self._meanings else None

    def fault(self, place: str, cause: str) -> None:
        self.faults.add(Fault(place, cause))

    def ask(self, place: str, text: str, option: str, answers: Mapping[str, str], *, about: str = "") -> None:
        """`answers` has a label for each value of the option. For a list of `about=value`, give `about`."""
        prefix = f"{' '.join(about.split())}=" if about else ""
        offered = tuple(Answer(prefix + value, label) for value, label in answers.items())
        if len(self.questions) < limits.FAULTS:
            self.questions.setdefault(offered, Question(place, text, option, offered))

    def raise_any(self) -> None:
        """Questions come first, since their answers often do away with the faults."""
        if self.questions:
            raise BadInputError(map(_as_fault, self.questions.values()))
        self.faults.raise_any()


def _meaning(text: str) -> tuple[str, str]:
    about, _, meaning = text.rpartition("=")
    if not about.strip() or not meaning.strip():
        raise BadInputError.at(
            "meanings", phrase("'{text}' explains nothing; write a=Mon-Fri, a=pass or a=ignore", text=f"{text:.60}")
        )
    return " ".join(about.split()), meaning.strip()


def _as_fault(question: Question) -> Fault:
    flag = TABLE_FLAGS[question.option]
    ways = (joined("", [f"{flag} {shlex.quote(answer.value)} (", answer.label, ")"]) for answer in question.answers)
    cause = paragraph(question.text, phrase("Answer with one of: {answers:semicolons}", answers=ways))
    return Fault(question.place, cause, (question.option,))
