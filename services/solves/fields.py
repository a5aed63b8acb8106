import json
import zlib
from base64 import b64decode, b64encode
from itertools import accumulate, pairwise
from typing import Any

from django.db import models

from services.fields import JsonTextField, json_text
from solver.model.solution import Solution
from solver.model.timetable import Times

FEWEST_PACKED = 2000
"""Events. A timetable with fewer stays readable in the database."""


class SolutionField(JsonTextField):
    """A whole `Solution` in one column, so that nobody can copy its times and forget its choices."""

    def from_db_value(self, value: str | None, *_: Any) -> Solution | None:
        if (stored := super().from_db_value(value)) is None:
            return None
        stored = _unpacked(stored) if "packed" in stored else stored
        platforms = {(run, repetition): tuple(at_stops) for run, repetition, at_stops in stored.get("platforms", ())}
        return Solution(stored["times"], platforms, frozenset(stored.get("dropped", ())))

    def get_prep_value(self, value: Times | None) -> str | None:
        plain = _as_json(value)
        is_large = plain and sum(map(len, plain["times"].values())) >= FEWEST_PACKED
        return super().get_prep_value(_packed(plain) if plain and is_large else plain)

    def value_to_string(self, obj: models.Model) -> Any:
        return _as_json(self.value_from_object(obj))


def _packed(plain: dict[str, Any]) -> dict[str, str]:
    """Trips and dwells repeat where times do not, so those compress several times better."""
    steps = {run: [b - a for a, b in pairwise([0, *events])] for run, events in plain["times"].items()}
    return {"packed": b64encode(zlib.compress(json_text(plain | {"times": steps}).encode())).decode()}


def _unpacked(stored: dict[str, str]) -> dict[str, Any]:
    plain: dict[str, Any] = json.loads(zlib.decompress(b64decode(stored["packed"])))
    return plain | {"times": {run: list(accumulate(steps)) for run, steps in plain["times"].items()}}


def _as_json(value: Times | None) -> dict[str, Any] | None:
    if value is None:
        return None
    solution = Solution.of(value)
    return {
        "times": {run: [int(time_s) for time_s in events] for run, events in solution.items()},
        "platforms": [[*train, at_stops] for train, at_stops in solution.platforms.items()],
        "dropped": sorted(solution.dropped),
    }
