"""What a solve and the check say of dropped runs."""

from collections.abc import Collection, Iterator

from solver.model.links import is_tie
from solver.model.scenario import Scenario
from solver.text.calendar import some_of
from solver.text.message import template
from solver.text.names import link_name, symmetry_name
from solver.text.phrases import TRAINS

MUST_RUN = template("violation.must_run", "{run} is listed as dropped, but has no drop cost.")
NO_SUCH_RUN = template("violation.no_such_run", "{run} is listed as dropped, but the scenario has no such run.")
WITHOUT_BUNDLE = template("violation.without_bundle", "{run} runs, but {other} of the same bundle is dropped.")
_DROPPED = template(
    "note.dropped", "{runs:and} is dropped, with {trains}.", "{runs:and} are dropped, with {trains} in all."
)
_LAPSES = template("note.lapses_by_dropping", "{link} lapses, since {run} is dropped.")


def dropping_notes(scenario: Scenario, dropped: Collection[str]) -> Iterator[str]:
    if not (runs := [run for run in scenario.runs.values() if run.id in dropped]):
        return
    trains = TRAINS(count=sum(len(run.repetitions) for run in runs))
    yield _DROPPED(runs=some_of([run.id for run in runs]), count=len(runs), trains=trains)
    for link in scenario.links:
        if len(gone := [end.run for end in (link.source, link.target) if end.run in dropped]) == 1 and not is_tie(link):
            yield _LAPSES(link=link_name(scenario, link), run=gone[0])
    for symmetry in scenario.symmetries:
        if len(gone := [run for run in (symmetry.one, symmetry.other) if run in dropped]) == 1:
            yield _LAPSES(link=symmetry_name(symmetry), run=gone[0])
