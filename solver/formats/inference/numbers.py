"""Numbers the trains that a feed gives only by their frequency, which all share one trip's number or have none."""

from collections.abc import Sequence

from solver.formats.inference.published import Series
from solver.formats.reading import ImportReport
from solver.text.message import phrase

_STEP = 2
_BLOCK = 100


def number_by_frequency(series: Sequence[Series], report: ImportReport) -> None:
    """A trip's trains count on from its number. Where those numbers are taken, they go on in the next free hundred."""
    timetabled = (number for one in series if not one.service.by_frequency for number in one.numbers.values())
    taken = {int(number) for number in timetabled if _is_number(number)}
    unnumbered = [one for one in series if one.service.by_frequency]
    highest = max([0, *taken, *(int(one.numbers[1]) for one in unnumbered if _is_number(one.numbers[1]))])
    following: dict[object, int] = {}
    for one in sorted(unnumbered, key=lambda one: (one.service.line or "", one.visits[0].node, one.visits)):
        stated = one.numbers[1]
        trip = (one.service, one.visits[0].node, stated)
        first = following.get(trip, int(stated) if _is_number(stated) else None)
        if first is None or not taken.isdisjoint(range(first, first + _STEP * one.repeat, _STEP)):
            first = (highest // _BLOCK + 1) * _BLOCK + (1 if first is None else first % _STEP)
        one.numbers = {repetition: str(first + _STEP * (repetition - 1)) for repetition in one.numbers}
        following[trip] = first + _STEP * one.repeat
        taken.update(range(first, following[trip], _STEP))
        highest = max(highest, following[trip] - _STEP)
        report.inferred(phrase("Runs given by frequency have a train number for each train, in steps of 2"), one.id)


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 9
