"""Whether the working copy has changed since a solve."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache

from services.scenarios.models import Version
from services.scenarios.parsing import ParsedScenario, parsed
from services.solves.models import Solve
from solver.model.layout import layout_of, with_layout
from solver.model.passengers import demand_basis, without_demand


def is_outdated(solve: Solve) -> bool:
    """Edits that were undone do not count, and neither does a new name or description. For planners only."""
    version, scenario = solve.version, solve.version.scenario
    if version.revision == scenario.revision:
        return False
    return _differs(version.pk, bool(solve.options.get("for_passengers")), scenario.revision, scenario.updated_at)


@lru_cache(maxsize=1024)
def _differs(version: int, for_passengers: bool, _revision: int, _updated_at: datetime) -> bool:
    """Every page and every card on the home page asks this, so the documents are read once after each edit."""
    solved, current = map(parsed, Version.objects.values_list("document", "scenario__document").get(pk=version))
    return not ask_the_same(solved, current) or (for_passengers and demand_basis(solved) != demand_basis(current))


def ask_the_same(one: ParsedScenario, other: ParsedScenario) -> bool:
    """The order of closures, links and symmetries means nothing, nor do boxes, corridors, possessions and measures."""
    one, other = without_demand(one), without_demand(other)  # It counts only in a solve for passengers.
    one = replace(with_layout(one, layout_of(other)), corridors=other.corridors, possessions=other.possessions)
    one = replace(one, measures=other.measures)
    if set(one.symmetries) == set(other.symmetries):
        one = replace(one, symmetries=other.symmetries)
    has_same_rules = set(one.closures) == set(other.closures) and set(one.links) == set(other.links)
    alike = replace(one, name=other.name, description=other.description, closures=other.closures, links=other.links)
    return has_same_rules and alike == other
