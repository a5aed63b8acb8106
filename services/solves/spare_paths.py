"""Answers "how many more paths fit here?" in a branch, so that the scenario itself stays as it is."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import WrongStateError
from services.scenarios.actions import lock_scenario
from services.scenarios.history import LONGEST_NAME
from services.scenarios.messages import SPARE_PATHS
from services.scenarios.models import Scenario
from services.solves.actions import solve_working_copy
from services.solves.history import branch_with_timetable
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.outdated import is_outdated
from services.solves.selectors import last_timetable
from solver.editing.selection import label_of
from solver.text.message import phrase, said


@transaction.atomic
def count_spare_paths(*, user: User, scenario: Scenario, paths: Mapping[str, Any], others_move: bool = False) -> Solve:
    """`paths` are the arguments of the operation `add_spare_paths`. The solve's timetable has those that fit.

    The other trains keep the times on show, or with `others_move` may move within their slots. None of them gives way.
    """
    shown = last_timetable(user=user, scenario=(scenario := lock_scenario(user, scenario)))
    scenario.refuse_if_archived()
    if shown is None or shown.is_active or is_outdated(shown):
        raise WrongStateError(
            phrase("Spare paths are counted in a timetable. Solve the scenario as it is now, and try again.")
        )
    name = said(phrase("{scenario} with spare paths", scenario=scenario.name[: LONGEST_NAME // 2]))
    branch = branch_with_timetable(user=user, version=shown.version, name=name, private=True).scenario

    def perform(operation: str, **arguments: Any) -> None:
        perform_on(WorkingCopy(user, branch.pk), operation, arguments)

    for dropped in sorted(shown.result.solution.dropped):
        perform("remove", kind="runs", id=dropped, with_dependents=True)
    runs = WorkingCopy(user, branch.pk).scenario.runs.values()
    if optional := [run.id for run in runs if run.drop_cost is not None]:
        perform("let_give_way", runs=optional)
    if not others_move and (lines := sorted({label_of(run, "lines") or "" for run in runs if not run.pinned})):
        perform("lock_trains", lines=lines)
    perform_on(WorkingCopy(user, branch.pk), "add_spare_paths", paths)
    return solve_working_copy(user=user, scenario=branch, options=SolveOptions(), message=SPARE_PATHS())
