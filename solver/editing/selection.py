"""Choosing runs by what they are, for an operation on many at once."""

from collections.abc import Sequence

from solver.editing.editor import refuse
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.message import phrase

LABELS = {"lines": "line", "categories": "category", "operators": "operator"}
"""The arguments that choose runs, each with the key of a run that it looks at."""


def label_of(run: Run, argument: str) -> str | None:
    """A run that names no line is a line by itself."""
    return run.line or run.id if argument == "lines" else getattr(run, LABELS[argument])


def _nobody_has(argument: str, name: str) -> str:
    return {
        "lines": phrase("no run has the line “{name}”", name=name),
        "categories": phrase("no run has the category “{name}”", name=name),
        "operators": phrase("no run has the operator “{name}”", name=name),
    }[argument]


def chosen_runs(scenario: Scenario, **chosen: Sequence[str] | None) -> list[Run]:
    """Those of any of the `lines`, `categories` or `operators`. If none is named, all."""
    named = {argument: labels for argument, labels in chosen.items() if labels}
    for argument, labels in named.items():
        known = {label_of(run, argument) for run in scenario.runs.values()}
        if unknown := [label for label in labels if label not in known]:
            refuse(argument, _nobody_has(argument, unknown[0][:60]))
    return [
        run
        for run in scenario.runs.values()
        if not named or any(label_of(run, argument) in labels for argument, labels in named.items())
    ]
