"""Carries the times of a run over to one whose way is partly the same: shortened, extended, or with another halt."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from solver.model.runs import Run


def carried_over(old: Run, times: Sequence[int], run: Run) -> tuple[list[int], int] | None:
    """Times for `run`, and the first event that `old` has too. None unless they share two stations in one order.

    Between two shared events the train takes as long as it did, if it can. Elsewhere it runs at its fastest.
    """
    blocks = SequenceMatcher(None, old.way, run.way, autojunk=False).get_matching_blocks()
    stops = [(i + k, j + k) for i, j, size in blocks for k in range(size)]
    events = [(2 * i + leaves, 2 * j + leaves) for i, j in stops for leaves in (-1, 0)]
    known = [(new, times[was]) for was, new in events if 0 <= was < old.event_count and 0 <= new < run.event_count]
    if len(stops) < 2 or not known:
        return None
    ranges = run.steps
    steps = [span.low for span in ranges]
    for (start, start_s), (end, end_s) in pairwise(known):
        slack = list(accumulate((span.high - span.low for span in ranges[start:end]), initial=0))
        spare_s = min(max(end_s - start_s - sum(steps[start:end]), 0), slack[-1])
        for event, (before, after) in enumerate(pairwise(slack) if spare_s else (), start):
            steps[event] += spare_s * after // slack[-1] - spare_s * before // slack[-1]
    first, first_s = known[0]
    return list(accumulate(steps, initial=first_s - sum(steps[:first]))), first
