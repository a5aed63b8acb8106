"""What the works timetable does to each train, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.model.days import NO_DAYS, Days
from solver.model.passengers import passenger_stops
from solver.model.runs import Run, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import TrainKey
from solver.model.works import Possession, Treatment
from solver.text import works as words
from solver.works.buses import Bus
from solver.works.hits import Occasion
from solver.works.pieces import Piece, Variant
from solver.works.ties import Ties

_NOT_NEEDED = Treatment.RETIME, Treatment.KEEP


@dataclass(frozen=True, kw_only=True)
class Change:
    """One train on the days on which the same happens to it."""

    run: str
    repetition: int
    number: str
    line: str
    operator: str
    origin: str
    destination: str
    """Both by name."""
    departure_s: int
    """In the base timetable."""
    days: Days
    treatment: Treatment
    delay_s: int
    """The most at any of its stops."""
    details: tuple[str, ...]
    possessions: tuple[str, ...]
    """Those of its days, with the ones that catch the train first."""
    caught_by: tuple[str, ...]
    """Those that catch it. A closure that the scenario had already counts under its own id."""
    decision: Treatment | None
    """The planner's. It differs from the treatment where there was no room for it."""

    @property
    def is_change(self) -> bool:
        return self.treatment is not Treatment.KEEP

    @property
    def is_refused(self) -> bool:
        """Whether the planner's decision could not be kept. A train that may be retimed need not be."""
        return self.decision not in (None, self.treatment) and (self.decision, self.treatment) != _NOT_NEEDED


def list_changes(
    scenario: Scenario,
    ties: Ties,
    occasions: Sequence[Occasion],
    owners: Mapping[str, Possession],
    usual: Mapping[TrainKey, Variant],
    kept: Sequence[Variant],
    changed: Sequence[Variant],
    buses: Sequence[Bus],
) -> tuple[Change, ...]:
    """In the order of the day."""
    told: dict[int, list[str]] = defaultdict(list)
    for variant in changed:
        told[id(variant)] += _told(scenario, scenario.runs[variant.train[0]], usual[variant.train].pieces[0], variant)
    for variant, nodes, times in buses:
        first, last = (scenario.nodes[node].name for node in (nodes[0], nodes[-1]))
        told[id(variant)].append(words.BUS(first=first, departure=times[0], last=last, arrival=times[-1]))
    for tie, variants, source, target in ties.among([*kept, *changed], (variant.train for variant in changed)):
        is_lost = not (source and target) or target.time_s - source.time_s < tie.link.gap.low
        for variant in variants if is_lost and tie.link.kind in words.LOST else ():
            if id(variant) in told and variant.pieces:
                told[id(variant)].append(words.LOST[tie.link.kind](station=scenario.nodes[tie.link.source.node].name))

    hit_on: dict[TrainKey, Days] = defaultdict(lambda: NO_DAYS)
    for occasion in occasions:
        for key in (*occasion.caught, *occasion.decisions):
            hit_on[key] |= occasion.days
    rows = [(variant, variant.days, told[id(variant)]) for variant in changed]
    rows += [(one, days, [words.PASSES()]) for one in kept if (days := one.days & hit_on.get(one.train, NO_DAYS))]

    def change(variant: Variant, days: Days, details: list[str]) -> Change:
        key, own = variant.train, [occasion for occasion in occasions if occasion.days & days]
        run, [whole] = scenario.runs[key[0]], usual[key].pieces
        catching = [closure for occasion in own for closure in occasion.caught.get(key, ())]
        near = [closure for occasion in own for closures in occasion.caught.values() for closure in closures]
        return Change(
            run=run.id,
            repetition=key[1],
            number="" if (number := run.number(key[1])) is None else str(number),
            line=run.line or "",
            operator=run.operator or "",
            origin=scenario.nodes[run.way[0]].name,
            destination=scenario.nodes[run.way[-1]].name,
            departure_s=whole.times[0],
            days=days,
            treatment=variant.treatment,
            delay_s=max((late_s for piece in variant.pieces for *_, late_s in _delays(whole, piece)), default=0),
            details=tuple(dict.fromkeys(details)),
            possessions=tuple(dict.fromkeys(owners[one].id for one in (*catching, *near) if one in owners)),
            caught_by=tuple(dict.fromkeys(owners[one].id if one in owners else one for one in catching)),
            decision=next((occasion.decisions[key] for occasion in own if key in occasion.decisions), None),
        )

    return tuple(sorted((change(*row) for row in rows), key=lambda one: (one.departure_s, one.run, one.days.first)))


def _delays(whole: Piece, piece: Piece) -> Iterator[tuple[int, int, int]]:
    """The stop, the time and the delay, of each departure from a stop and of the last arrival."""
    for k, (stop, origin) in enumerate(zip(piece.stops, piece.origins, strict=True)):
        is_last = k == len(piece.stops) - 1
        if origin is not None and (stop.boarding or is_last or not k):
            time_s = piece.times[departure_event(k) - is_last]
            yield k, time_s, max(time_s - whole.times[departure_event(origin) - is_last], 0)


def _told(scenario: Scenario, run: Run, whole: Piece, variant: Variant) -> Iterator[str]:
    def name(node: str) -> str:
        return scenario.nodes[node].name

    ends = [
        0,
        *(origin or 0 for piece in variant.pieces for origin in (piece.origins[0], piece.origins[-1])),
        len(run.way) - 1,
    ]
    for first, last in list(pairwise(ends))[::2]:
        if first != last:
            yield words.CUT(first=name(run.way[first]), last=name(run.way[last]))
    for piece in variant.pieces:
        if variant.treatment is Treatment.DIVERT:
            new = [name(stop.node) for stop, origin in zip(piece.stops, piece.origins, strict=True) if origin is None]
            yield words.DIVERTED(stations=new) if new else words.OTHER_TRACKS()
            if missed := [name(run.way[stop]) for stop in passenger_stops(run) if stop not in piece.origins]:
                yield words.MISSES(stations=missed)
        delays = list(_delays(whole, piece))
        late = [position for position, (*_, late_s) in enumerate(delays) if late_s]
        for k, time_s, late_s in (delays[position] for position in dict.fromkeys(late[:1] + late[-1:])):
            if k == len(piece.stops) - 1:
                yield words.ARRIVES_LATER(station=name(piece.stops[k].node), time=time_s, late=late_s)
            elif k == delays[late[0]][0]:
                yield words.LEAVES_LATER(station=name(piece.stops[k].node), time=time_s, late=late_s)
        if late and late[-1] + 1 < len(delays):
            yield words.ON_TIME_AGAIN(station=name(piece.stops[delays[late[-1] + 1][0]].node))
        elif not late and variant.treatment is Treatment.RETIME:
            yield words.BETWEEN_STOPS()
        for stop, origin, platform in zip(piece.stops, piece.origins, piece.platforms, strict=True):
            if platform and origin is not None and platform != whole.platforms[origin]:
                yield words.PLATFORM(platform=platform, station=name(stop.node))
