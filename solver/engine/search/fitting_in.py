"""Fits the other runs in around some whose times have been solved exactly, and disturbs those as little as it can."""

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints
from solver.engine.search import recreate
from solver.engine.search.local_search import WARM, LocalSearch
from solver.engine.search.place import NO_PATH, find_path
from solver.engine.search.rules import cost_of

_PRICE_OF_A_KEY_RUN, _PRICE_OF_ANOTHER = 25, 2
"""What it costs to leave a run out, in headways for each unit of its weight."""
_PRICE_RISE = 0.05
"""In headways for a run of average weight. A slow rise lets the cheapest way in be found first."""
_BATCH, _TRIES_FOR_A_RUN = 20, 20
_MOVES_FOR_A_RUN = 30
_WITHOUT_A_PATH = 1_000
"""What a run that has no path counts, in headways for a run of average weight."""


def costs_beside(search: LocalSearch, state: Ints, placed: Ints) -> NDArray[np.float64]:
    """For each other run of a part that is still open, the cost of its best path if only these were about."""
    search.is_placed[:] = False
    search.adopt(state, placed)
    layout, placement, costs = search.layout, search.placement, np.zeros(search.problem.run_count)
    without_a_path = _WITHOUT_A_PATH * search.headway * layout.total_weight.mean()
    for run in np.setdiff1d(search.best.open_runs(), placed).tolist():
        search.monitor.leave_if_over()
        has_path = find_path(layout, placement, search.scratch, run, NO_PATH, 0)
        costs[run] = cost_of(layout, placement, run) if has_path else without_a_path
    return costs


def build_around(search: LocalSearch, state: Ints, key: Ints, others: Ints) -> None:
    """Offer a timetable that starts from this state, if the others find room. Together they are whole parts."""
    weight, runs = search.layout.total_weight, np.union1d(key, others)
    others = others[np.argsort(-weight[others], kind="stable")]
    search.adopt(state, np.concatenate((key, others, np.setdiff1d(np.arange(len(weight)), runs))))
    if search.is_placed.all():
        search.offer(search.state, search.is_placed)
    elif not _place_the_rest(search, key, others):
        return
    if len(runs := np.intersect1d(runs, search.best.open_runs())):
        search.anneal(runs, _MOVES_FOR_A_RUN * len(runs), search.monitor.left_s, WARM)


def _place_the_rest(search: LocalSearch, key: Ints, others: Ints) -> bool:
    placement, weight = (search.layout, search.placement, search.scratch), search.layout.total_weight
    for run in others[~search.is_placed[others]].tolist():
        search.monitor.leave_if_over()
        if find_path(*placement, run, NO_PATH, 0):
            recreate.keep_what_fits(*placement, np.array([run]))
    search.move.price[:] = _PRICE_OF_ANOTHER * search.headway * weight
    search.move.price[key] = _PRICE_OF_A_KEY_RUN * search.headway * weight[key]
    rise = int(_PRICE_RISE * search.headway * weight.mean()) + 1
    for _ in range(0, _TRIES_FOR_A_RUN * (len(key) + len(others)), _BATCH):
        search.monitor.leave_if_over()
        if not search.is_placed.all():
            recreate.fit_in(*placement, search.move, _BATCH, rise, search.next_seed())
    return bool(search.is_placed.all())
