"""Remedies among a colleague's edits and agreed paths."""

import pytest

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import EditClashError
from services.remedies.actions import apply_remedy, undo_remedy
from services.remedies.selectors import state_of_remedy
from services.scenarios.actions import current_version, edit_scenario
from services.scenarios.edits import Edit
from services.solves.models import Solve
from tests.negotiation import wish

OWN = wish("own", "07:00", "07:00")


def widening(talks, until, others=None):
    """A remedy that lets `own` leave as late as `until`, which it does."""
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", "own", None, OWN)])
    solve = Solve.objects.create(version=current_version(user=talks.planner, scenario=talks.scenario))
    start_s = int(until[:2]) * 3600 + int(until[3:]) * 60
    times = {"own": [start_s + minutes * 60 for minutes in (0, 7, 8, 17)], **(others or {})}
    edits = [vars(Edit("runs", "own", OWN, wish("own", "07:00", until)))]
    remedy = solve.remedies.create(
        kind="widen", title="Widen", changes=[], effects=[], runs=["own"], harm=1, edits=edits, solution=times
    )
    return solve.remedies.get(pk=remedy.pk)


def edit(talks, user, operation, **arguments):
    return perform_on(WorkingCopy(user, talks.scenario.pk, locked=True), operation, arguments).outcome.document


def test_undoing_a_remedy_keeps_a_colleagues_edit_of_the_same_run(talks, admin):
    apply_remedy(user=talks.planner, remedy=(remedy := widening(talks, "07:05")))
    document = edit(talks, admin, "change", kind="runs", id="own", weight=3)
    assert state_of_remedy(remedy, document) == "applied"
    undo_remedy(user=talks.planner, remedy=remedy)
    assert talks.runs == {"own": OWN | {"weight": 3}}


def test_a_remedy_is_not_undone_over_a_later_edit_of_its_slot(talks, admin):
    apply_remedy(user=talks.planner, remedy=(remedy := widening(talks, "07:05")))
    document = edit(talks, admin, "change_stop", run="own", position=0, departure="07:00-07:09")
    assert state_of_remedy(remedy, document) == "overtaken"
    with pytest.raises(EditClashError):
        undo_remedy(user=talks.planner, remedy=remedy)


@pytest.mark.parametrize(("until", "has_timetable"), [("07:02", False), ("07:05", True)])
def test_a_remedy_brings_no_timetable_that_takes_the_place_of_an_agreed_path(talks, until, has_timetable):
    """The second train of `own` leaves an hour later, and 08:02 stays agreed while the change to 12:00 is in work."""
    talks.taken(talks.operator, wish(at="12:00", until="12:00"), replaces=talks.in_state("agreed"))
    remedy = widening(talks, until, {"R1": [43200, 43620, 43680, 44220]})
    assert bool(apply_remedy(user=talks.planner, remedy=remedy)) == has_timetable
