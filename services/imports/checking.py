"""Checks a timetable against the working copy, without solving."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User

from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from services.solves.models import Solve
from services.solves.selectors import timetable_view
from solver.check import Violation, check
from solver.engine.platforms import with_platforms
from solver.formats.documents import Document
from solver.model.rollout import roll_out
from solver.text.message import phrase


@dataclass(frozen=True)
class Findings:
    violations: tuple[Violation, ...]
    without_times: tuple[str, ...]
    """The runs that were added or rerouted since, and so could not be checked."""


def check_timetable(*, user: User, solve: Solve) -> Findings:
    """By the rules as they are now: a planner corrects the inferred tracks, and sees whether today's times hold."""
    offer = parsed(working_copy(user=user, pk=solve.version.scenario_id).document)
    view = timetable_view(user=user, solve=solve)
    times, then = view.require_solution(), view.scenario.runs
    timed = offer.only([name for name, run in offer.runs.items() if name in times and run.way == then[name].way])
    unchecked = tuple(name for name in offer.runs if name not in timed.runs)
    return Findings(check(timed, roll_out(timed, with_platforms(timed, times))).violations, unchecked)


def inferred_in(document: Document) -> dict[str, int]:
    """How many elements of each kind carry an import's mark."""
    elements: dict[str, Sequence[Document]] = {
        phrase("sections", context="inferred"): document.get("sections") or (),
        phrase("connections", context="inferred"): document.get("connections") or (),
        phrase("passing times", context="inferred"): [
            stop for run in document.get("runs") or () for stop in run["stops"]
        ],
    }
    return dict(Counter(kind for kind, each in elements.items() for element in each if _is_inferred(element)))


def inferred_ids(document: Document, kind: str) -> set[str]:
    return {element["id"] for element in document.get(kind) or () if _is_inferred(element)}


def _is_inferred(element: Document) -> bool:
    return isinstance(meta := element.get("meta"), dict) and bool(meta.get("inferred"))
