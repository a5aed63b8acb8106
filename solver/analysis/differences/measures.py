from collections.abc import Iterator

from solver.analysis.differences.described import Described, by_id, described_differences
from solver.analysis.differences.difference import Difference, describe
from solver.model.measures import Measure
from solver.model.scenario import Scenario
from solver.schema.measures import MEASURE
from solver.text import differences as words


def measure_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if before.measures != after.measures:
        old, new = (list(map(_told, side.measures)) for side in (before, after))
        yield from described_differences("measure", old, new, by_id)


def _told(measure: Measure) -> Described:
    summary = words.COSTS(cost=MEASURE["cost"].in_words(measure.cost))
    return Described(measure.id, words.MEASURE(name=measure.name), summary, describe(MEASURE, measure))
