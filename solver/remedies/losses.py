"""What a remedy takes away, day by day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.days import WEEKDAYS, Days, days_of, weekdays_in
from solver.model.scenario import LinkKind, Run, Scenario
from solver.text.remedies import LOST_CONNECTIONS, LOST_TRAINS

PerWeekday = Counter[str]


class Losses(NamedTuple):
    trains: dict[str, PerWeekday]
    """By run."""
    connections: PerWeekday

    @property
    def trains_a_day(self) -> float:
        return sum(lost.total() for lost in self.trains.values()) / len(WEEKDAYS)

    @property
    def connections_a_day(self) -> float:
        return self.connections.total() / len(WEEKDAYS)

    def sentences(self) -> Iterator[str]:
        for run, lost in self.trains.items():
            yield from (LOST_TRAINS.of(count, days, run=run) for count, days in _days_by_count(lost))
        yield from (LOST_CONNECTIONS.of(count, days) for count, days in _days_by_count(self.connections))


def losses_between(before: Scenario, after: Scenario) -> Losses:
    trains = {run.id: _trains(run) - _trains(after.runs.get(run.id)) for run in before.runs.values()}
    return Losses({run: lost for run, lost in trains.items() if lost}, _connections(before) - _connections(after))


def trains_a_week(run: Run) -> int:
    return sum(days.bit_count() for days in run.train_days)


def _trains(run: Run | None) -> PerWeekday:
    return _per_weekday(run.train_days if run else ())


def _connections(scenario: Scenario) -> PerWeekday:
    return _per_weekday(
        scenario.runs[link.source.run].days(i) & scenario.runs[link.target.run].days(j)
        for link in scenario.links_of(LinkKind.CONNECTION)
        for i, j, _ in scenario.occurrences(link)
    )


def _per_weekday(each: Iterable[Days]) -> PerWeekday:
    return Counter(weekday for days in each for weekday in weekdays_in(days))


def _days_by_count(lost: PerWeekday) -> Iterable[tuple[int, Days]]:
    days: dict[int, Days] = defaultdict(int)
    for weekday in filter(lost.get, WEEKDAYS):
        days[lost[weekday]] |= days_of(weekday)
    return days.items()
