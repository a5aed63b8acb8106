"""Splits a scenario into cases, each of which one problem can hold with its runs there or not."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, combinations

import numpy as np

from solver.engine.bundles import REQUIRED
from solver.engine.columns import each_row
from solver.engine.events import Events
from solver.engine.projection.stations import survey_stations
from solver.model.platforms import usable_platforms
from solver.model.scenario import Scenario


def cases_of(events: Events, undecided: list[int]) -> Iterator[Scenario]:
    """One for each way to keep or drop these bundles. The first drops them all, the second none."""
    scenario, bundles = events.scenario, events.scenario.bundles()
    runs = [run for bundle in undecided for run in bundles[bundle]]
    for gone in chain.from_iterable(combinations(undecided, n) for n in (len(undecided), *range(len(undecided)))):
        yield scenario.without([run for bundle in gone for run in bundles[bundle]]).keeping(runs)


def entangled_bundles(events: Events) -> list[int]:
    """Those whose absence changes what binds other runs.

    That is so where three trains share a track, since the one that ties the others together may go. It is also so
    where two share a platform and one of them alone could take another.
    """
    survey = survey_stations(events)
    shared = np.flatnonzero(np.bincount(survey.berth)[survey.berth] > 1)
    stop = survey.visits.stop[shared]
    berths: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for berth, run, position in each_row((survey.berth[shared], survey.stops.run[stop], survey.stops.position[stop])):
        berths[berth].append((run, position))
    found: set[int] = set()
    for stops in set(map(tuple, berths.values())):
        bundles = {int(events.bundles.of_run[run]) for run, _ in stops}
        platforms = {tuple(usable_platforms(events.scenario, events.runs[run], k)) for run, k in stops}
        if len(bundles) > 1 and (len(stops) > 2 or len(platforms) > 1):
            found |= bundles
    return sorted(found - {REQUIRED})
