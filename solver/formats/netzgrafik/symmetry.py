"""The symmetry of the editor's round trips."""

from collections import Counter
from collections.abc import Mapping

from solver.formats.documents import Document
from solver.formats.inference.document import event_times
from solver.formats.inference.published import Series
from solver.formats.netzgrafik.chains import DirectedSection
from solver.formats.netzgrafik.clockwork import HOUR_S
from solver.formats.reading import ImportReport, without_blanks
from solver.model.clock import to_minutes
from solver.text.message import phrase
from solver.text.names import symmetry_minute


def symmetry_keys(ways: Mapping[Series, list[DirectedSection]], report: ImportReport) -> Document:
    """The scenario's keys. A round trip is symmetric if no section of it is marked otherwise, and its minutes agree."""
    waiting: dict[frozenset[int], Series] = {}
    symmetries = []
    for other, steps in ways.items():
        one = waiting.setdefault(frozenset(step.section.id for step in steps), other)
        if one is not other:
            sum_s, *more = {sum(pair) % HOUR_S for pair in zip(event_times(one), event_times(other)[::-1], strict=True)}
            if more or sum_s % 2 or not all(step.section.is_symmetric for step in steps):
                report.left_out(phrase("The symmetry of trainruns that are symmetric only in part"), one.id)
            else:
                symmetries.append((one.id, other.id, sum_s // 2))
    if not symmetries:
        return {}
    [(usual_s, count)] = Counter(minute_s for *_, minute_s in symmetries).most_common(1)
    report.inferred(
        phrase(
            "{count:number} pairs of runs stay symmetric about {minute}", count=count, minute=symmetry_minute(usual_s)
        )
    )
    written = [
        {"one": one, "other": other, "minute": to_minutes(minute_s) or None} for one, other, minute_s in symmetries
    ]
    return without_blanks(
        {"symmetry_minute": to_minutes(usual_s) or None, "symmetries": list(map(without_blanks, written))}
    )
