"""Makes one train of trips that differ only in their dates, or in nothing."""

from collections import defaultdict
from collections.abc import Iterable

from solver.formats.inference.published import TimedTrain
from solver.formats.reading import ImportReport


def distinct_trains(trains: Iterable[TimedTrain], report: ImportReport) -> list[TimedTrain]:
    """A train that has another number on some dates is another train there."""
    alike: dict[object, list[TimedTrain]] = defaultdict(list)
    for train in trains:
        known, days = alike[train.service.undated, train.visits, train.start_s], train.service.days
        for index, other in enumerate(known):
            if days & other.service.days:
                report_duplicate(train, other, report)
                known[index], days = other.standing_for(train), days.without(other.service.days)
        same = next((index for index, other in enumerate(known) if other.number == train.number), None)
        if days and same is None:
            known.append(train.on(days))
        elif days and same is not None:
            known[same] = known[same].standing_for(train).on(known[same].service.days | days)
    return [train for known in alike.values() for train in known]


def report_duplicate(train: TimedTrain, kept: TimedTrain, report: ImportReport) -> None:
    report.left_out(
        "Trips that repeat another train, or run coupled to it all their way", f"{train.name} runs in {kept.name}"
    )
