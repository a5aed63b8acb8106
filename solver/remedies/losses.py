"""What a remedy takes away, day by day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from solver.model.days import NO_DAYS, Calendar, Day, Days
from solver.model.links import LinkKind
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.remedies import LOST_CONNECTIONS, LOST_TRAINS

PerDay = Counter[Day]


class Losses(NamedTuple):
    trains: dict[str, PerDay]
    """By run."""
    connections: PerDay
    calendar: Calendar

    @property
    def trains_a_day(self) -> float:
        return sum(lost.total() for lost in self.trains.values()) / len(self.calendar.days)

    @property
    def connections_a_day(self) -> float:
        return self.connections.total() / len(self.calendar.days)

    def sentences(self) -> Iterator[str]:
        for run, lost in self.trains.items():
            yield from (LOST_TRAINS.of(count, days, run=run) for count, days in _days_by_count(lost, self.calendar))
        yield from (LOST_CONNECTIONS.of(count, days) for count, days in _days_by_count(self.connections, self.calendar))


def losses_between(before: Scenario, after: Scenario, short_runs: Mapping[str, str]) -> Losses:
    """A train that is cut short is not lost. `short_runs` names the run that each new one has its trains from."""
    trains = {run.id: _trains(run) - _trains(after.runs.get(run.id)) for run in before.runs.values()}
    for short, origin in short_runs.items():
        if short != origin:
            trains[origin] -= _trains(after.runs.get(short))
    return Losses(
        {run: lost for run, lost in trains.items() if lost}, _connections(before) - _connections(after), before.calendar
    )


def trains_on_all_days(run: Run) -> int:
    return sum(len(days) for days in run.train_days)


def _trains(run: Run | None) -> PerDay:
    return _per_day(run.train_days if run else ())


def _connections(scenario: Scenario) -> PerDay:
    return _per_day(
        scenario.runs[link.source.run].days(i) & scenario.runs[link.target.run].days(j)
        for link in scenario.links_of(LinkKind.CONNECTION)
        for i, j, _ in scenario.occurrences(link)
    )


def _per_day(each: Iterable[Days]) -> PerDay:
    counts = PerDay()
    for days, count in Counter(each).items():
        counts.update(dict.fromkeys(days, count))
    return counts


def _days_by_count(lost: PerDay, calendar: Calendar) -> Iterable[tuple[int, Days]]:
    days: dict[int, Days] = defaultdict(lambda: NO_DAYS)
    for day in filter(lost.get, calendar.days):
        days[lost[day]] |= calendar.of(day)
    return days.items()
