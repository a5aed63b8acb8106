"""A result is out of date only if the scenario now asks for something else."""

from services.scenarios.actions import current_version, edit_scenario
from services.scenarios.edits import Edit
from services.solves.models import Solve
from services.solves.outdated import is_outdated

NIGHT = {"id": "night", "section": "AB", "from": "01:00", "to": "04:00"}
LATE = {"id": "late", "section": "BC", "from": "22:00", "to": "23:00"}


def test_a_closure_that_is_removed_and_entered_again_changes_nothing(planner, scenario):
    def edit(*edits):
        edit_scenario(user=planner, scenario=scenario, edits=edits)

    edit(Edit("closures", "night", None, NIGHT), Edit("closures", "late", None, LATE))
    solves = Solve.objects.filter(version=current_version(user=planner, scenario=scenario))
    Solve.objects.create(version=scenario.versions.get())
    edit(Edit("closures", "night", NIGHT, None))
    assert is_outdated(solves.get())
    edit(Edit("closures", "night", None, NIGHT))
    assert not is_outdated(solves.get())
