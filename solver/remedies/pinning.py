"""What pinned runs put beyond every remedy."""

from collections.abc import Collection

from solver.model.scenario import Scenario


def is_untouchable(scenario: Scenario, runs: Collection[str]) -> bool:
    """Whether a clash holds nothing that a remedy may change."""
    clash = scenario.only(runs)
    return not (clash.links or clash.symmetries) and all(run.pinned for run in clash.runs.values())
