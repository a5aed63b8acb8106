"""What a timetable costs, in weighted minutes: travel time, the time of links, and missed wishes."""

from collections.abc import Collection, Iterator, Mapping

from solver.model.links import Link
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey


def objective(scenario: Scenario, trains: Mapping[TrainKey, Train]) -> float:
    total_s = sum(train_cost_s(scenario.runs[train.run], train) for train in trains.values())
    for link in _weighted_links(scenario):
        total_s += link.weight * sum(gap_s for *_, gap_s in link_gaps(scenario, link, trains))
    return total_s / 60


def floor(scenario: Scenario) -> float:
    """The objective with every trip, dwell and transfer at its least and every wish met."""
    total_s = 0.0
    for run in scenario.runs.values():
        total_s += run.weight * len(run.repetitions) * sum(stop.trip.low + stop.dwell.low for stop in run.stops)
    for link in _weighted_links(scenario):
        total_s += link.weight * link.gap.low * sum(not lapsed for *_, lapsed in scenario.occurrences(link))
    return total_s / 60


def cost_of_dropping(scenario: Scenario, dropped: Collection[str]) -> float:
    """What these runs add to the objective of the others: their share of the floor, and their drop costs."""
    if not dropped:
        return 0
    drop_costs = sum(run.cost_of_dropping for run in scenario.runs.values() if run.id in dropped)
    return floor(scenario) - floor(scenario.without(dropped)) + drop_costs


def _weighted_links(scenario: Scenario) -> Iterator[Link]:
    return (link for link in scenario.links if link.weight)


def train_cost_s(run: Run, train: Train) -> float:
    cost_s = run.weight * (train.time_of(run.event_count - 1) - train.time_of(0))
    shift_s = run.shift_s(train.repetition)
    for k, (stop, call) in enumerate(zip(run.stops, train.calls, strict=True)):
        if wish := stop.wanted:
            if wish.platform not in (None, train.platform_at(k)):
                cost_s += wish.weight * 60
            for wanted_s, time_s in ((wish.arrival_s, call.arrival_s), (wish.departure_s, call.departure_s)):
                if wanted_s is not None and time_s is not None:
                    cost_s += wish.weight * abs(time_s - shift_s - wanted_s)
    return cost_s


def link_gaps(scenario: Scenario, link: Link, trains: Mapping[TrainKey, Train]) -> Iterator[tuple[Train, Train, int]]:
    """The two trains and the seconds between them, for each occurrence of which both are there."""
    for i, j, _ in scenario.occurrences(link):
        source, target = trains.get((link.source.run, i)), trains.get((link.target.run, j))
        if source and target:
            yield source, target, target.time_of(link.target.event) - source.time_of(link.source.event)
