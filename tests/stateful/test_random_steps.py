"""Several users take random steps, and every feature's invariants hold after each."""

import os

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.stateful.machine import Negotiations, Railway

SEED = int(os.environ.get("STATEFUL_SEED", 1))
RUNS = int(os.environ.get("STATEFUL_RUNS", 9))
STEPS = 40
MOST_SEEDS = 6
IN_NEGOTIATIONS = {
    "change accepted",
    "change given up",
    "partial offer",
    "offer of a renamed run",
    "solve around a path that stands aside",
    "no timetable",
    "remedy applied",
    "published with a path put in",
    "published without a requested run",
    "unpublish",
    "restore with today's requests",
    "older version solved with today's requests",
    "stale edit merged",
    "stale edit held back",
    "undo past a later change",
    "retry",
    "refused in the archive",
    "delete",
}
MUST_REACH = {
    Negotiations: IN_NEGOTIATIONS,
    Railway: {"line edited and undone", "station laid out and undone", "rosters adopted and undone"},
}


@pytest.mark.parametrize("machine", MUST_REACH)
def test_the_rules_hold_after_every_step(machine):
    """A new rule changes every draw. So if the first seed misses a situation, the next ones are tried too."""
    # Shrinking takes minutes, so only a run that was asked for does it.
    phases = [Phase.generate, Phase.shrink] if "STATEFUL_RUNS" in os.environ else [Phase.generate]
    options = settings(
        max_examples=RUNS,
        stateful_step_count=STEPS,
        phases=phases,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    machine.reached.clear()
    for number in range(SEED, SEED + MOST_SEEDS):
        run_state_machine_as_test(seed(number)(machine), settings=options)
        print(f"Reached by seed {number}:", dict(sorted(machine.reached.items())))
        if not (missed := {situation for situation in MUST_REACH[machine] if not machine.reached[situation]}):
            break
    assert not missed
