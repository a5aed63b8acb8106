"""A trial in the worker. It solves a scenario in which the other paths are fixed and have no names."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from django.db import transaction

from services.inbox.actions import refresh_pages_of
from services.jobs.actions import end
from services.jobs.attempt import Attempt
from services.jobs.models import State
from services.offers.models import Trial
from services.offers.notifying import company_of
from services.offers.promises import broken_rules
from services.offers.review import unnamed_clash
from services.offers.trials import what_is_taken
from services.offers.wishes import key_event, requested_times, slot_at
from services.scenarios.parsing import ParsedScenario, parsed
from services.solves.masking import Path, SharedTrack, among, stretches_on
from solver.check import Violation
from solver.model.clock import LAST_S
from solver.model.result import Options
from solver.model.runs import Run
from solver.solve import solve
from solver.text.message import paragraph

SOLVE_S = GAPS_S = 10
REACH_MIN, FARTHEST_MIN = 30, 120
"""Gaps are sought at least and at most this far either side of the requested time."""


def run_trial(attempt: Attempt[Trial]) -> None:
    request, own = attempt.job.request, parsed(attempt.job.document)
    others, shared = what_is_taken(request, own)
    scenario, fixed = among(own, {}, others, shared=shared)
    result = solve(scenario, Options(time_limit_s=SOLVE_S, start_from=fixed), should_stop=attempt.should_stop)
    ends_at, requested = time.monotonic() + GAPS_S, requested_times(own)
    names = {run: run for run in own.runs}

    def is_over() -> bool:
        return attempt.should_stop() or time.monotonic() > ends_at

    outcome = {
        "status": str(result.status),
        "times": result.times and {run: list(map(int, result.times[run])) for run in own.runs},
        "clashes": [
            paragraph(*conflict.reasons)
            if names.keys() >= {*conflict.runs}
            else unnamed_clash(conflict, scenario, names)
            for conflict in result.conflicts
        ],
        "gaps": {
            run.id: free_gaps(own, run, requested[run.id], others, is_over, shared)
            for run in own.runs.values()
            if run.id not in request.borrowed
        },
    }
    if not attempt.interrupted:
        with transaction.atomic():
            if attempt.save(outcome=outcome):
                end(attempt.job, State.FINISHED)  # Before the pages look again.
                refresh_pages_of(member.user_id for member in company_of(request))


def free_gaps(
    own: ParsedScenario,
    run: Run,
    requested: Sequence[int],
    others: Sequence[Path],
    is_over: Callable[[], bool],
    shared: Sequence[SharedTrack] = (),
) -> dict[str, Any] | None:
    """By how many whole minutes the run could be shifted, alone and with all of its trains. None if time ran out."""
    event = key_event(run)
    tolerance_min = max(abs(end_s - requested[event]) // 60 for end_s in slot_at(run, event) or [requested[event]])
    reach = min(max(REACH_MIN, tolerance_min), FARTHEST_MIN)
    # One leg beyond the run's own stations is all that any rule looks at.
    nodes = {stop.node for stop in run.stops}
    sections = {section.id for section in own.sections.values() if section.a in nodes or section.b in nodes}
    # A turnaround or a coupling names its trains' events, so those paths stay whole.
    shared = [one for one in shared if one.link.source.node in nodes]
    whole = {id(run) for one in shared for run in (one.source, one.target)}
    near = [part for path in others for part in ([path] if id(path[0]) in whole else stretches_on(sections, *path))]
    network, free = replace(own, runs={}, links=()), []
    taken_twice = _taken_twice(broken_rules(*among(network, {}, near, shared=shared)))
    for minute in range(-reach, reach + 1):
        if is_over():
            return None
        events = [time_s + 60 * minute for time_s in requested]
        if events[0] < 0 or events[-1] + run.shift_s(run.repeat) > LAST_S:
            continue
        scenario, times = among(network, {}, [(run, events), *near], shared=shared)
        name = next(alias for alias in times if times[alias] is events)
        broken = broken_rules(scenario, times)
        # Where platforms are too few, the two trains that are left with the same one may both be others.
        if not any(name in dict(violation.trains) for violation in broken) and _taken_twice(broken) <= taken_twice:
            free.append(minute)
    spans = [[minute for _, minute in span] for _, span in groupby(enumerate(free), lambda pair: pair[1] - pair[0])]
    return {"reach": reach, "free": [[span[0], span[-1]] for span in spans]}


def _taken_twice(violations: Sequence[Violation]) -> int:
    return sum(violation.platform is not None for violation in violations)
