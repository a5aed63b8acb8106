"""Only runs with a drop cost are dropped, and bundles whole."""

from collections.abc import Collection, Iterator

from solver.check.violation import Violation
from solver.model.rules import Rule
from solver.model.scenario import Scenario
from solver.text import dropping as words


def check_dropping(scenario: Scenario, dropped: Collection[str]) -> Iterator[Violation]:
    for run in sorted(set(dropped).difference(scenario.optional_runs)):
        told = words.MUST_RUN if run in scenario.runs else words.NO_SUCH_RUN
        yield Violation(rule=Rule.COMPLETENESS, message=told(run=run))
    for bundle in scenario.bundles() if dropped else ():
        if gone := next((run for run in bundle if run in dropped), None):
            left = (words.WITHOUT_BUNDLE(run=run, other=gone) for run in bundle if run not in dropped)
            yield from (Violation(rule=Rule.COMPLETENESS, message=message) for message in left)
