from typing import Any

from django.db import models

from services.fields import JsonTextField
from solver.model.solution import Solution
from solver.model.timetable import Times


class SolutionField(JsonTextField):
    """A whole `Solution` in one column, so that nobody can copy its times and forget its choices."""

    def from_db_value(self, value: str | None, *_: Any) -> Solution | None:
        if (stored := super().from_db_value(value)) is None:
            return None
        platforms = {(run, repetition): tuple(at_stops) for run, repetition, at_stops in stored.get("platforms", ())}
        return Solution(stored["times"], platforms, frozenset(stored.get("dropped", ())))

    def get_prep_value(self, value: Times | None) -> str | None:
        return super().get_prep_value(_as_json(value))

    def value_to_string(self, obj: models.Model) -> Any:
        return _as_json(self.value_from_object(obj))


def _as_json(value: Times | None) -> dict[str, Any] | None:
    if value is None:
        return None
    solution = Solution.of(value)
    return {
        "times": {run: [int(time_s) for time_s in events] for run, events in solution.items()},
        "platforms": [[*train, at_stops] for train, at_stops in solution.platforms.items()],
        "dropped": sorted(solution.dropped),
    }
