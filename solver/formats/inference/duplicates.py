"""Makes one train of trips that differ only in their dates, or in nothing."""

from collections import defaultdict
from collections.abc import Iterable

from solver.formats.inference.published import TimedTrain
from solver.formats.reading import ImportReport
from solver.text.message import phrase


def distinct_trains(trains: Iterable[TimedTrain], report: ImportReport) -> list[TimedTrain]:
    """A train that has another number on some dates is another train there."""
    alike: dict[object, list[TimedTrain]] = defaultdict(list)
    for train in trains:
        known, days = alike[train.service.undated, train.visits, train.start_s], train.service.days
        for index, other in enumerate(known):
            if days & other.service.days:
                known[index] = with_duplicate(other, train.on(days & other.service.days), report)
                days = days.without(other.service.days)
        same = next((index for index, other in enumerate(known) if other.number == train.number), None)
        if days and same is None:
            known.append(train.on(days))
        elif days and same is not None:
            known[same] = known[same].standing_for(train).on(known[same].service.days | days)
    return [train for known in alike.values() for train in known]


def with_duplicate(kept: TimedTrain, train: TimedTrain, report: ImportReport) -> TimedTrain:
    """`train` runs in `kept` all its way. With the same line, number and stops it is only listed twice."""
    subject = phrase("{train} runs in {kept}", train=train.name, kept=kept.name)
    if (train.service.line, train.number, len(train.visits)) == (kept.service.line, kept.number, len(kept.visits)):
        report.left_out(phrase("Trips that repeat another train"), subject)
        return kept.standing_for(train)
    report.changed(
        phrase("Trips that run in another train all their way are kept as its second trips"), subject, trip=train.label
    )
    return kept.carrying(train)
