"""Which runs may share vehicles."""

from collections import defaultdict
from collections.abc import Mapping

from solver.analysis.plan import Plan
from solver.model.runs import Run
from solver.model.scenario import Scenario

_Pool = tuple[str, str]
"""A name and an operator."""


def pool_name(run: Run) -> str:
    return run.fleet or run.line or run.id


def runs_by_fleet(scenario: Scenario) -> dict[str, list[Run]]:
    """An operator's runs of one `fleet`, or else of one line, and all that turnarounds and couplings tie to them."""
    operators: dict[str, set[str]] = defaultdict(set)
    for run in scenario.runs.values():
        operators[pool_name(run)].update(filter(None, [run.operator]))
    pools = {run.id: _pool(run, operators) for run in scenario.runs.values()}
    joined = {pool: frozenset([pool]) for pool in pools.values()}
    for link in scenario.links:
        if link.kind.shares_track and not all(lapsed for *_, lapsed in scenario.occurrences(link)):
            both = joined[pools[link.source.run]] | joined[pools[link.target.run]]
            joined |= dict.fromkeys(both, both)
    fleets: dict[str, list[Run]] = defaultdict(list)
    for run in scenario.runs.values():
        names = (
            f"{name} ({operator})" if operator and len(operators[name]) > 1 else name
            for name, operator in sorted(joined[pools[run.id]])
        )
        fleets[" + ".join(names)].append(run)
    return dict(fleets)


def plans_by_fleet(plan: Plan) -> dict[str, Plan]:
    """Nothing is known of the vehicles of anonymous runs, and a run without times has none."""
    known = plan.only(set(plan.times) - plan.anonymous)
    return {name: known.only([run.id for run in runs]) for name, runs in runs_by_fleet(known.scenario).items()}


def _pool(run: Run, operators: Mapping[str, set[str]]) -> _Pool:
    """A run that names no operator goes with the others, if they have only one."""
    known = operators[pool_name(run)]
    return pool_name(run), run.operator or (min(known) if len(known) == 1 else "")
