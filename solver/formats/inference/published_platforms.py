"""The platforms that a file gives for its trips, as those of the runs' trains."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from solver.formats.inference.published import Entry, Series, TimedCall, TimedTrain, Trip
from solver.model.clock import DAY_S
from solver.model.days import Days


class PublishedPlatforms:
    def __init__(self, trips: Iterable[Trip]) -> None:
        self._entries: dict[tuple[str, str], list[tuple[Entry, Days]]] = defaultdict(list)
        for trip in trips:
            for entry in (entry for entry in trip.entries if entry.platform):
                self._entries[trip.label, entry.node].append((entry, trip.service.days))

    def translate(self, ids: Mapping[tuple[str, str], tuple[str, str]]) -> None:
        """`ids` leads from a station and platform of the file to a given network's. All others are forgotten."""
        before, self._entries = self._entries, defaultdict(list)
        for (label, station), own in before.items():
            for entry, days in own:
                if found := ids.get((station, entry.platform)):
                    self._entries[label, found[0]].append((entry._replace(platform=found[1]), days))

    def give_to(self, series: Iterable[Series]) -> None:
        """Each train takes the platform that it has on most dates, and each run wishes for its commonest."""
        for one in series if self._entries else ():
            votes = {
                repetition: [self._votes(train, visit.shifted(one.shift_s(repetition))) for visit in one.visits]
                for repetition, train in one.trains.items()
            }
            one.platforms = {repetition: tuple(map(_commonest, own)) for repetition, own in votes.items()}
            one.wanted_platforms = tuple(_commonest(sum(at, Counter())) for at in zip(*votes.values(), strict=True))

    def _votes(self, train: TimedTrain, visit: TimedCall) -> Counter[str]:
        votes: Counter[str] = Counter()
        times = {visit.arrival_s % DAY_S, visit.departure_s % DAY_S}
        for label in train.trips:
            for entry, days in self._entries.get((label, visit.node), ()):
                # A train may come to a station twice.
                given = {time_s % DAY_S for time_s in (entry.arrival_s, entry.departure_s) if time_s is not None}
                if given & times or not given or train.service.by_frequency:
                    votes[entry.platform] += len(days & train.service.days)
        return +votes


def _commonest(votes: Counter[str]) -> str | None:
    return max(sorted(votes), key=votes.__getitem__, default=None)
