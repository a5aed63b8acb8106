"""Finds room for the trains of one occasion.

The trains that have a place always keep every rule among themselves. Each round offers the others their next
treatment, so whenever time runs out there is a timetable: at worst one that cancels them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from solver.engine.monitor import Monitor
from solver.model.clock import DAY_S
from solver.model.days import union
from solver.model.links import LinkKind
from solver.model.passengers import carries_passengers, passenger_stops
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.timetable import TrainKey
from solver.works.hits import Occasion
from solver.works.neighbourhood import Neighbourhood
from solver.works.pieces import Variant
from solver.works.ties import Pairing, Ties

Placed = dict[TrainKey, Variant]

HOLD_FOR_CONNECTION_S = 5 * 60
_TIERS = 3
_SHARE_OF_A_TRY = 0.4
_SHARE_OF_POLISH, _LONGEST_POLISH_S = 0.6, 4
_REACH_S = 3600
"""A train that is further in time from all that may move cannot be in their way."""


class Fitting:
    def __init__(
        self,
        scenario: Scenario,
        ties: Ties,
        occasion: Occasion,
        choices: Mapping[TrainKey, Sequence[Variant]],
        bystanders: Placed,
        others: Sequence[Variant],
    ) -> None:
        """Each train with `choices` takes one of them. The `bystanders` may give way a little, and the `others` not."""
        self.scenario, self.ties, self.occasion = scenario, ties, occasion
        self.choices = {key: list(variants) for key, variants in choices.items()}
        self.placed = dict(bystanders)
        self.ran_out_of_time = False
        """Whether a search for room ended before it had found any, or proven that there is none."""
        self.fixed = _within_reach(ties, others, [*bystanders.values(), *(v for own in choices.values() for v in own)])

    def fit(self, options: Options, monitor: Monitor) -> Placed:
        clashed, bystanders = set[TrainKey](), dict(self.placed)
        while waiting := {key: own.pop(0) for key, own in self.choices.items() if key not in self.placed}:
            self._take(self.placed | waiting)
            if left := {key: variant for key, variant in waiting.items() if key not in self.placed}:
                clashed.update(left)
                self._make_room(left, replace(options, first=True), monitor)
        disturbed = {
            key: variant
            for key, variant in self.placed.items()
            if key in clashed or variant != bystanders.get(key, variant) or any(one.delay_s for one in variant.pieces)
        }
        if any(variant.pieces for variant in disturbed.values()) and not monitor.is_over():
            self._polish(self._near(disturbed), options, monitor)
        return self.placed

    def _near(self, waiting: Placed) -> Neighbourhood:
        """Only the trains that can meet a waiting one may make way for it, which keeps the search small."""
        near = _within_reach(self.ties, list(self.placed.values()), list(waiting.values()))
        free = {variant.train: variant for variant in near} | waiting
        others = [*self.fixed, *(variant for key, variant in self.placed.items() if key not in free)]
        fixed = _within_reach(self.ties, others, list(free.values()))
        return Neighbourhood(self.scenario, self.ties, self.occasion, fixed, free)

    def _take(self, proposed: Placed) -> None:
        """As much of it as keeps every rule. A train that had a place goes back there, and a new one stays out."""
        proposed = self.placed | proposed
        while clashes := self._clashes(proposed):
            dealt_with: set[TrainKey] = set()
            for trains in clashes:
                if not dealt_with.isdisjoint(trains):
                    continue
                if new := [key for key in trains if key not in self.placed]:
                    dealt_with.add(key := min(new, key=self._rank))
                    del proposed[key]
                elif moved := [key for key in trains if proposed[key] != self.placed[key]]:
                    dealt_with.update(moved)
                    proposed |= {key: self.placed[key] for key in moved}
            if not dealt_with:
                break  # The base timetable had these clashes already.
        self.placed = proposed

    def _clashes(self, proposed: Placed) -> list[list[TrainKey]]:
        """A clash must have a train that is new or has moved, so only their surroundings are checked."""
        changed = {key: variant for key, variant in proposed.items() if variant != self.placed.get(key)}
        others = [variant for key, variant in proposed.items() if key not in changed]
        near = {id(variant) for variant in _within_reach(self.ties, [*others, *self.fixed], list(changed.values()))}
        free = {key: variant for key, variant in proposed.items() if key in changed or id(variant) in near}
        fixed = [variant for variant in self.fixed if id(variant) in near]
        return Neighbourhood(self.scenario, self.ties, self.occasion, fixed, free).clashes()

    def _make_room(self, waiting: Placed, options: Options, monitor: Monitor) -> None:
        """For all at once if that can be done, and else for the more important trains first."""

        def search(trains: Placed) -> tuple[Placed, bool]:
            found = self._near(trains).search(lambda _: False, options, monitor, _SHARE_OF_A_TRY)
            self.ran_out_of_time |= found.ran_out_of_time
            return found.placed, found.is_complete

        found, is_complete = search(waiting)
        if is_complete or len(tiers := self._tiers(waiting)) == 1:
            self._take(found)
            return
        for tier in tiers:
            self._take(search({key: waiting[key] for key in tier})[0])
        if monitor.is_over():
            self._take({key: variant for key, variant in found.items() if key not in self.placed})

    def _polish(self, around: Neighbourhood, options: Options, monitor: Monitor) -> None:
        """The least delay, with every connection that holds, and if possible those for which a short wait is enough."""
        could_hold = partial(self._holds, wait_s=HOLD_FOR_CONNECTION_S)
        tries: list[Callable[[Pairing], bool]] = [partial(self._holds, wait_s=0)]
        if any(could_hold(one) and not tries[0](one) for one in around.pairings):
            tries.insert(0, could_hold)
        for keeps in tries:
            found = around.search(keeps, options, monitor, _SHARE_OF_POLISH, _LONGEST_POLISH_S)
            if found.is_complete:
                self._take(found.placed)
                return

    def _holds(self, pairing: Pairing, wait_s: int) -> bool:
        """Whether it is a connection that holds once the onward train waits so long, as far as it may."""
        link, source, target = pairing.tie.link, pairing.source, pairing.target
        if link.kind is not LinkKind.CONNECTION or not (source and target):
            return False
        onward = target.variant
        leeway_s = onward.leeway_s if self.placed.get(onward.train) is onward else 0
        latest_s = min(target.time_s + wait_s, onward.pieces[target.piece].due[target.event] + leeway_s)
        return source.time_s + link.gap.low <= max(latest_s, target.time_s)

    def _rank(self, key: TrainKey) -> tuple[bool, bool, bool, float, float]:
        """A planner's decision goes first, then a promised path, passengers, weight, and a train with fewer stops."""
        run = self.scenario.runs[key[0]]
        stopping = len(passenger_stops(run)) / len(run.stops)
        return key in self.occasion.decisions, run.pinned, carries_passengers(run), run.weight, -round(stopping, 1)

    def _tiers(self, trains: Iterable[TrainKey]) -> list[list[TrainKey]]:
        ranks = {key: self._rank(key) for key in trains}
        in_order = sorted(set(ranks.values()), reverse=True)
        tiers: list[list[TrainKey]] = [[] for _ in range(_TIERS)]
        for key, rank in ranks.items():
            tiers[in_order.index(rank) * _TIERS // len(in_order)].append(key)
        return [tier for tier in tiers if tier]


def _within_reach(ties: Ties, others: Sequence[Variant], free: Sequence[Variant]) -> list[Variant]:
    """Those that can meet a free one, and all that stand on a track with such a train or are linked to a free one."""
    pieces = [(variant, piece) for variant in free for piece in variant.pieces]
    if not pieces:
        return []
    nodes = frozenset().union(*(piece.nodes for _, piece in pieces))
    start_s = min(piece.due[0] for _, piece in pieces) - _REACH_S
    end_s = max(piece.due[-1] + variant.leeway_s for variant, piece in pieces) + _REACH_S
    days = union(variant.days for variant in free)
    seen = ((0, days), (-DAY_S, days.day_before()), (DAY_S, days.day_after()))

    def may_meet(variant: Variant) -> bool:
        # A train that turns or is coupled holds its track for a time that its own times do not tell.
        stands = any(True for _ in ties.partners(variant.train, sharing_track=True))
        return any(
            variant.days & theirs and (stands or (piece.times[0] + day_s < end_s and piece.times[-1] + day_s > start_s))
            for piece in variant.pieces
            if not nodes.isdisjoint(piece.nodes)
            for day_s, theirs in seen
        )

    met = {id(variant): variant.train for variant in others if may_meet(variant)}
    linked = {key for variant in free for key in ties.partners(variant.train, sharing_track=False)}
    on_one_track: set[TrainKey] = set()
    for _ in range(2):  # A train can be tied to another through a third.
        near = {*met.values(), *linked, *on_one_track}
        on_one_track.update(key for train in near for key in ties.partners(train, sharing_track=True))
    return [
        one
        for one in others
        if id(one) in met
        or (one.train in linked and one.days & days)
        or (one.train in on_one_track and any(one.days & theirs for _, theirs in seen))
    ]
