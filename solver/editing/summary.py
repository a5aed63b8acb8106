"""What a change did, in a planner's words and as plain JSON: for the log, for previews and for clashes."""

from dataclasses import replace
from typing import Any

from solver.analysis.differences import scenario_differences
from solver.model.links import is_tie
from solver.model.scenario import Scenario
from solver.text.differences import MORE_CHANGES, MORE_DETAILS

Summary = list[dict[str, Any]]
"""Each entry has a `title` and its `lines`, and for a run or link the `run` that shows it."""

_MOST_ENTRIES = 30
_MOST_LINES = 12


def summarise(before: Scenario, after: Scenario) -> Summary:
    # Putting every link in words takes long, and those that both have alike make no difference.
    alike = {link for link in set(before.links) & set(after.links) if not is_tie(link)}
    old, new = (replace(one, links=tuple(k for k in one.links if k not in alike)) for one in (before, after))
    found = scenario_differences(old, new)
    summary: Summary = [
        {
            "title": one.title,
            "lines": _shortened([one.summary] if one.summary else [detail.sentence for detail in one.details]),
            "run": next((run for run in reversed(one.runs) if run in after.runs), None),
        }
        for one in found[:_MOST_ENTRIES]
    ]
    if rest := found[_MOST_ENTRIES:]:
        summary.append({"title": MORE_CHANGES(count=len(rest)), "lines": [], "run": None})
    return summary


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], MORE_DETAILS(count=len(lines) - _MOST_LINES + 1)]
