"""What a remedy takes away, day by day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.days import EVERY_DAY, WEEKDAYS, Days, days_of, weekdays_in
from solver.model.scenario import LinkKind, Run, Scenario
from solver.text.message import Template, template

PerWeekday = Counter[str]


class _Wordings(NamedTuple):
    daily: Template
    one_day: Template
    some_days: Template

    def of(self, lost: PerWeekday, **names: str) -> Iterator[str]:
        for count, days in _days_by_count(lost):
            if days == EVERY_DAY:
                yield self.daily(count=count, **names)
            elif days.bit_count() == 1:
                yield self.one_day(count=count, days=days, **names)
            else:
                yield self.some_days(count=count, days=days, weekly=count * days.bit_count(), **names)


_TRAINS = _Wordings(
    template("loss.trains_daily", "{run} loses 1 train a day.", "{run} loses {count:number} trains a day."),
    template(
        "loss.trains_one_day",
        "{run} loses 1 train on {days:days}.",
        "{run} loses {count:number} trains on {days:days}.",
    ),
    template(
        "loss.trains_some_days",
        "{run} loses 1 train a day on {days:days}, which is {weekly:number} a week.",
        "{run} loses {count:number} trains a day on {days:days}, which is {weekly:number} a week.",
    ),
)
_CONNECTIONS = _Wordings(
    template(
        "loss.connections_daily",
        "Passengers lose 1 connection a day.",
        "Passengers lose {count:number} connections a day.",
    ),
    template(
        "loss.connections_one_day",
        "Passengers lose 1 connection on {days:days}.",
        "Passengers lose {count:number} connections on {days:days}.",
    ),
    template(
        "loss.connections_some_days",
        "Passengers lose 1 connection a day on {days:days}, which is {weekly:number} a week.",
        "Passengers lose {count:number} connections a day on {days:days}, which is {weekly:number} a week.",
    ),
)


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
            yield from _TRAINS.of(lost, run=run)
        yield from _CONNECTIONS.of(self.connections)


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
