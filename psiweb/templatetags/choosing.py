"""Choosing the runs or the stretch that an operation works on."""

from collections import Counter
from collections.abc import Iterable

from django import template
from django.utils.safestring import SafeString

from psiweb.templatetags.kept import include_kept
from services.drafts.draft import Draft
from solver.editing.locking import is_locked
from solver.editing.routing import station_labels
from solver.editing.selection import label_of
from solver.model.network import Node, Section
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.message import phrase

register = template.Library()

_LEGENDS = {"categories": phrase("Categories"), "lines": phrase("Lines"), "operators": phrase("Operators")}


@register.simple_tag
def run_choices(runs: Iterable[Run]) -> SafeString:
    """Each label that these runs have, with the number of its trains."""
    trains = {argument: Counter[str]() for argument in _LEGENDS}
    for run in runs:
        for argument, counts in trains.items():
            if label := label_of(run, argument):
                counts[label] += len(run.repetitions)
    groups = [(name, _LEGENDS[name], sorted(counts.items())) for name, counts in trains.items() if counts]
    return include_kept("editing/run_choices.html", groups=groups)


@register.filter
def locked_runs(draft: Draft) -> list[Run]:
    return [draft.scenario.runs[run["id"]] for run in draft.document["runs"] if is_locked(run)]


@register.filter
def first_station(element: object, scenario: Scenario) -> str:
    """What to type for a station, or for the start of a section."""
    node = element.id if isinstance(element, Node) else element.a if isinstance(element, Section) else None
    return station_labels(scenario)[node] if node else ""


@register.filter
def last_station(element: object, scenario: Scenario) -> str:
    return station_labels(scenario)[element.b] if isinstance(element, Section) else ""
