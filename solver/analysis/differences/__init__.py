"""What was asked differently: two scenarios, field by field, in a planner's words.

Scenarios are compared by what they mean. A default that is spelled out, the order of a list and `meta` make no
difference. For two documents, call `scenario_differences(parse_scenario(old), parse_scenario(new))`.
"""

from dataclasses import replace

from solver.analysis.differences.calendar import calendar_details
from solver.analysis.differences.demand import demand_differences
from solver.analysis.differences.difference import Detail, Difference, Verb, describe, unlike
from solver.analysis.differences.layout import layout_differences
from solver.analysis.differences.links import link_differences
from solver.analysis.differences.measures import measure_differences
from solver.analysis.differences.network import network_differences, possession_differences
from solver.analysis.differences.runs import renamed_runs, run_differences
from solver.analysis.differences.symmetries import symmetry_differences
from solver.model.links import is_tie
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.schema import SCENARIO
from solver.text import differences as words

__all__ = ["Detail", "Difference", "Verb", "scenario_differences", "without_equal_links"]


def without_equal_links(before: Scenario, after: Scenario) -> tuple[Scenario, Scenario]:
    """Putting every link in words takes long, and one that both have between unchanged runs makes no difference."""
    alike = {
        link
        for link in set(before.links) & set(after.links)
        if not is_tie(link) and all(before.runs[end.run] == after.runs[end.run] for end in (link.source, link.target))
    }
    old, new = (replace(one, links=tuple(k for k in one.links if k not in alike)) for one in (before, after))
    return old, new


def scenario_differences(before: Scenario, after: Scenario, times: Times | None = None) -> list[Difference]:
    """With the `times` of `before`, a train without a number is named by its departure and not by its slot."""
    details = tuple(unlike(describe(SCENARIO, before), describe(SCENARIO, after)))
    details += tuple(calendar_details(before.calendar, after.calendar))
    own = [Difference(kind="scenario", id="", verb=Verb.CHANGED, subject=words.SCENARIO(), details=details)]
    renamed = renamed_runs(before, after)
    return [
        *(own if details else ()),
        *network_differences(before, after),
        *run_differences(before, after, renamed, times or {}),
        *link_differences(before, after, renamed),
        *symmetry_differences(before, after, renamed),
        *demand_differences(before, after),
        *layout_differences(before, after),
        *possession_differences(before, after),
        *measure_differences(before, after),
    ]
