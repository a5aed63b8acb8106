from django.db import transaction

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.scenarios.actions import create_scenario
from tests.solver.editing.trying import valley


def test_a_layout_is_undone_after_a_run_has_come_to_use_it(planner, team):
    scenario = create_scenario(user=planner, team=team, document=valley())

    @transaction.atomic
    def perform(operation, **arguments):
        return perform_on(WorkingCopy(planner, scenario.pk, locked=True), operation, arguments)

    laid_out = perform("apply_layout", station="B", layout="junction")
    back = perform("add_return", run="up")
    assert back.scenario.runs[back.outcome.selected].stops[1].platforms is not None
    undone = perform("undo", revision=laid_out.revision).scenario
    assert undone.nodes["B"].platforms == undone.nodes["B"].exclusions == ()
    assert [stop.platforms for run in undone.runs.values() for stop in run.stops if stop.node == "B"] == [None] * 3
