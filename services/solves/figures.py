"""A solve's objective and bound, as far as a user may know them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from django.contrib.auth.models import User

from services.scenarios.models import Version
from services.solves.models import Solve
from services.teams.rules import SEE_PLANS, may


@dataclass(frozen=True)
class Figures:
    objective: float | None = None
    bound: float | None = None
    floor: float | None = None
    history: Sequence[Sequence[float | None]] = ()
    """`[elapsed_s, objective, bound]`."""

    @property
    def excess(self) -> float | None:
        return None if self.objective is None or self.floor is None else self.objective - self.floor


def figures_of(*, user: User, solve: Solve) -> Figures:
    if not sees_figures(user=user, solve=solve):
        return Figures()
    result = solve.result
    return Figures(result.objective, result.bound, result.floor, [entry[:3] for entry in result.history])


def sees_figures(*, user: User, solve: Solve) -> bool:
    """They count what it costs that a run gives way, and only planners may know that."""
    return may(user, SEE_PLANS, solve.team) or not _has_drop_costs(solve.version_id, solve.version.created_at)


@lru_cache(maxsize=4096)
def _has_drop_costs(version: int, _created_at: datetime) -> bool:
    document = Version.objects.values_list("document", flat=True).get(pk=version)
    return any(run.get("drop_cost") is not None for run in document["runs"])
