"""What was read from an earlier state of a document. An edit leaves most of it as it was."""

from collections.abc import Collection
from dataclasses import dataclass

from solver.model.runs import Run
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Earlier:
    scenario: Scenario
    changed: Collection[str]
    """The document's keys whose text is another now."""

    def keeps(self, *keys: str) -> bool:
        return not any(key in self.changed for key in keys)

    def has(self, run: Run | None) -> bool:
        return run is not None and self.scenario.runs.get(run.id) is run
