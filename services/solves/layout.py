"""Boxes and corridors change no time, so every timetable of a scenario is shown with the newest ones."""

from datetime import datetime
from functools import lru_cache

from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import ParsedScenario, parsed
from solver.model.layout import Layout, layout_of, with_layout


def as_laid_out_now(scenario: ParsedScenario, version: Version) -> ParsedScenario:
    """`scenario` is that of the version."""
    row = version.scenario
    if row.revision == version.revision:
        return scenario
    return with_layout(scenario, _layout(row.pk, row.revision, row.updated_at))


@lru_cache(maxsize=64)
def _layout(scenario: int, _revision: int, _updated_at: datetime) -> Layout:
    return layout_of(parsed(Scenario.objects.values_list("document", flat=True).get(pk=scenario)))
