"""How delays spread and fade, while every train keeps its planned place in the order."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from solver.analysis.plan import Plan, Working
from solver.analysis.precedence import EventGraph
from solver.model.days import MONDAY, Day
from solver.model.errors import BadInputError
from solver.model.rollout import train_of
from solver.model.runs import stop_of_event
from solver.model.timetable import Train, TrainKey
from solver.text.message import phrase
from solver.text.rules.base import Reason

HOLD_S = 3 * 60
"""How long a train waits for a required connection, unless the caller says otherwise."""
PUNCTUAL_S = 3 * 60
_DELAYS_AT_ONCE = 16_000_000

Seconds = NDArray[np.int32]


class Delayed(NamedTuple):
    """A train that runs late: where that begins and why, and how late it is at each of its events."""

    working: Working
    node: str
    reason: Reason
    behind: Working | None
    delays_s: list[int]

    @property
    def planned_s(self) -> int:
        return next(time_s for time_s, delay_s in zip(self.working.times, self.delays_s, strict=True) if delay_s)


class BrokenConnection(NamedTuple):
    feeder: Working
    onward: Working
    node: str
    missing_s: int


class Spread(NamedTuple):
    trains: list[Delayed]
    broken: list[BrokenConnection]

    def actual_trains(self, plan: Plan) -> list[Train]:
        """The plan's trains as they then run."""
        trains = dict(plan.trains)
        for working, *_, delays_s in self.trains:
            times = [time_s + late_s for time_s, late_s in zip(plan.times[working.run.id], delays_s, strict=True)]
            trains[working.key] = train_of(working.run, working.repetition, times)
        return list(trains.values())


@dataclass(frozen=True, kw_only=True)
class Disturbance:
    """On each of `trials` days, a `share` of the trains set out late, by exponentially distributed minutes."""

    day: Day = MONDAY
    share: float = 0.2
    mean_s: int = 240
    hold_s: int = HOLD_S
    trials: int = 200
    seed: int = 0


@dataclass(frozen=True, kw_only=True)
class MeanDelays:
    """For some trains together, as a mean over the trials."""

    trains: int
    given_s: float
    """The sum of the delays that they were given."""
    final_s: float
    """The sum of their delays at their last stops."""
    knock_on_s: float
    """The part of `final_s` that they would not have if each were alone on the railway."""
    punctual: float
    """The share that arrive less than `PUNCTUAL_S` late."""
    broken: float
    """Required connections from them that break."""


class Robustness(NamedTuple):
    whole: MeanDelays
    lines: dict[str, MeanDelays]


def delay_one(plan: Plan, day: Day, train: TrainKey, delay_s: int, event: int = 0, hold_s: int = HOLD_S) -> Spread:
    graph = EventGraph(plan, day)
    chosen = [n for n, working in enumerate(graph.workings) if working.key == train and not working.day_offset]
    if not chosen or not 0 <= event < len(graph.workings[chosen[0]].times):
        raise BadInputError.at("train", phrase("it does not run there on this day"))
    origin = graph.starts[chosen[0]] + event
    delays, broken = _propagate(graph, {origin: np.array([delay_s], dtype=np.int32)}, hold_s)
    late = {at: int(values[0]) for at, values in delays.items()}

    def node_of(at: int) -> str:
        return graph.workings[graph.owner[at]].run.stops[stop_of_event(at - graph.starts[graph.owner[at]])].node

    trains: dict[int, Delayed] = {}
    for at, late_s in late.items():
        if (n := graph.owner[at]) not in trains:
            waits = graph.waits[at] if at != origin else []
            cause = next((wait for wait in waits if late.get(wait.source, 0) - wait.slack_s == late_s), None)
            reason, behind = (cause.reason, graph.workings[graph.owner[cause.source]]) if cause else (Reason.OWN, None)
            delays_s = [late.get(own, 0) for own in range(graph.starts[n], graph.starts[n + 1])]
            trains[n] = Delayed(graph.workings[n], node_of(at), reason, behind, delays_s)
    return Spread(
        list(trains.values()),
        [
            BrokenConnection(graph.workings[graph.owner[a]], graph.workings[graph.owner[b]], node_of(b), int(by_s[0]))
            for (a, b), by_s in broken.items()
        ],
    )


def delay_many(
    plan: Plan, disturbance: Disturbance, on_progress: Callable[[float], None] = lambda share: None
) -> Robustness:
    graph = EventGraph(plan, disturbance.day)
    own = [n for n, working in enumerate(graph.workings) if not working.day_offset]
    given = np.zeros((len(graph.workings), disturbance.trials), dtype=np.int32)
    for n in own:
        given[n] = _draw(graph.workings[n], disturbance)
    final, broken = np.zeros_like(given), np.zeros_like(given)
    width = max(1, _DELAYS_AT_ONCE // max(1, len(graph.times)))
    for start in range(0, disturbance.trials, width):
        part = slice(start, start + width)
        delays, missed = _propagate(graph, {graph.starts[n]: given[n, part] for n in own}, disturbance.hold_s)
        for n in own:
            final[n, part] = delays.get(graph.starts[n + 1] - 1, 0)
        for (arrival, _), missing_s in missed.items():
            broken[graph.owner[arrival], part] += missing_s > 0
        on_progress(min(1, (start + width) / disturbance.trials))
    slack_s = np.zeros(len(graph.workings), dtype=np.int32)
    for at, waits in enumerate(graph.waits):
        slack_s[graph.owner[at]] += sum(wait.slack_s for wait in waits if wait.reason is Reason.OWN)
    knock_on = final - np.maximum(given - slack_s[:, None], 0)

    def outcome(rows: list[int]) -> MeanDelays:
        given_s, final_s, knock_on_s, breaks = (
            float(values[rows].sum(dtype=np.int64)) / disturbance.trials for values in (given, final, knock_on, broken)
        )
        punctual = float((final[rows] < PUNCTUAL_S).mean()) if rows else 1
        return MeanDelays(
            trains=len(rows), given_s=given_s, final_s=final_s, knock_on_s=knock_on_s, punctual=punctual, broken=breaks
        )

    lines: dict[str, list[int]] = {}
    for n in own:
        lines.setdefault(plan.line(graph.workings[n].run), []).append(n)
    return Robustness(outcome(own), {line: outcome(rows) for line, rows in lines.items()})


def _draw(working: Working, disturbance: Disturbance) -> Seconds:
    """Seeded by the train, so that in two versions the same trains are equally late, and only the plans differ."""
    number = working.run.number(working.repetition)
    name = f"{working.run.id} {working.repetition}" if number is None else str(number)
    random = np.random.default_rng([disturbance.seed, crc32(name.encode(errors="replace"))])
    is_late = random.random(disturbance.trials) < disturbance.share
    return np.rint(is_late * random.exponential(disturbance.mean_s, disturbance.trials)).astype(np.int32)


def _propagate(
    graph: EventGraph, given: Mapping[int, Seconds], hold_s: int
) -> tuple[dict[int, Seconds], dict[tuple[int, int], Seconds]]:
    """The delays of the late events in time order, one for each trial; and by how much connections are missed."""
    delays: dict[int, Seconds] = {}
    broken: dict[tuple[int, int], Seconds] = {}
    for at in graph.order:
        late = given.get(at)
        feeders = []
        for source, slack_s, reason in graph.waits[at]:
            if (ahead := delays.get(source)) is not None:
                inherited = ahead - slack_s
                if reason is Reason.CONNECTION:
                    feeders.append((source, inherited))
                    inherited = np.where(inherited <= hold_s, inherited, 0)
                late = np.maximum(0 if late is None else late, inherited)
        if late is None:
            continue
        if late.any():
            delays[at] = late
        broken |= {(source, at): needed - late for source, needed in feeders if (needed > late).any()}
    return delays, broken
