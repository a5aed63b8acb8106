"""Making a scenario private, archiving it and deleting it."""

import pytest

from services.comments.actions import start_thread
from services.comments.models import Comment
from services.errors import ArchivedError, NotFoundError, WrongStateError
from services.inbox.selectors import visible_notifications
from services.jobs.models import State
from services.lifecycle.archive import delete_scenario, set_archived
from services.lifecycle.privacy import set_private
from services.offers import actions
from services.offers.deadlines import send_reminders
from services.scenarios.actions import save_network_to_library
from services.scenarios.corridors import remember_corridor
from services.scenarios.housekeeping import rename_scenario
from services.scenarios.models import LastCorridor, Scenario
from services.scenarios.selectors import visible_scenarios
from services.solves.actions import publish_solve
from services.solves.history import branch_with_timetable, timetable_of_version
from services.solves.models import Solve
from services.solves.selectors import publication_of, timetable_view
from services.works.actions import send_offers
from services.works.models import WorksOffer, WorksPlan
from tests.negotiation import wish
from tests.two_operators import TIMES
from tests.works import plan_works


def archived(user, scenario):
    return set_archived(user=user, scenario=scenario, archived=True)


def test_a_private_scenario_takes_requests_once_it_is_opened(talks, planner, operator):
    set_private(user=planner, scenario=talks.scenario, private=True)
    with pytest.raises(NotFoundError):
        talks.write(operator, wish())
    set_private(user=planner, scenario=talks.scenario, private=False)
    actions.submit(user=operator, request=talks.write(operator, wish()))
    with pytest.raises(WrongStateError, match="submitted requests"):
        set_private(user=planner, scenario=talks.scenario, private=True)


def test_publishing_opens_a_private_scenario(planner, observer, scenario, solved):
    set_private(user=planner, scenario=scenario, private=True)
    assert list(visible_scenarios(user=observer)) == []
    publish_solve(user=planner, solve=solved)
    assert list(visible_scenarios(user=observer)) == [scenario]
    with pytest.raises(WrongStateError, match="published"):
        set_private(user=planner, scenario=scenario, private=True)


def test_archiving_stops_the_solves_and_locks_until_it_is_restored(planner, scenario, queued):
    archived(planner, scenario)
    assert Solve.objects.get().state == State.STOPPED
    with pytest.raises(ArchivedError, match="restore it"):
        rename_scenario(user=planner, scenario=scenario, name="Later")
    set_archived(user=planner, scenario=scenario, archived=False)
    assert rename_scenario(user=planner, scenario=scenario, name="Later").name == "Later"


def test_nobody_is_reminded_of_a_step_that_the_archive_bars(talks, planner, operator):
    talks.in_state("draft_offer")
    archived(planner, talks.scenario)
    send_reminders()
    assert not visible_notifications(user=operator).filter(kind="deadline").exists()


def test_only_an_archived_scenario_is_deleted(planner, scenario):
    with pytest.raises(WrongStateError, match="Archive"):
        delete_scenario(user=planner, scenario=scenario)


def test_deleting_leaves_branches_and_library_entries_but_no_dead_links(planner, admin, scenario, version, published):
    first = branch_with_timetable(user=planner, version=version, name="Variant")
    entry = save_network_to_library(user=planner, scenario=scenario, name="Valley")
    start_thread(user=planner, scenario=scenario, kind="scenario", text="@admin, look")
    delete_scenario(user=planner, scenario=archived(planner, scenario))
    assert [one.name for one in Scenario.objects.all()] == ["Variant"]
    assert timetable_of_version(user=planner, version=first).result.solution == TIMES
    assert type(entry).objects.get() == entry
    assert not Comment.objects.exists()
    assert not visible_notifications(user=admin).exists()


def test_works_and_the_last_corridor_go_with_it(planner, operator, scenario, published):
    send_offers(user=planner, plan=plan_works(planner, scenario))
    remember_corridor(user=planner, scenario=scenario, key="S1", via=[])
    models = (WorksPlan, WorksOffer, LastCorridor, Solve)
    assert all(model.objects.exists() for model in models)
    delete_scenario(user=planner, scenario=archived(planner, scenario))
    assert not any(model.objects.exists() for model in models)
    assert not visible_notifications(user=operator).exists()


@pytest.mark.parametrize("state", ["submitted", "elaboration", "draft_offer", "observations", "final_offer", "agreed"])
def test_an_open_or_agreed_request_keeps_its_scenario(talks, planner, state):
    talks.in_state(state)
    with pytest.raises(WrongStateError, match="“Request of Lakeside”"):
        delete_scenario(user=planner, scenario=archived(planner, talks.scenario))


def test_ended_requests_go_with_it_and_the_author_of_a_draft_is_told(talks, planner, operator):
    talks.in_state("withdrawn")
    talks.write(operator, wish())
    delete_scenario(user=planner, scenario=archived(planner, talks.scenario))
    assert not Scenario.objects.exists()
    [note] = visible_notifications(user=operator)
    assert note.title.startswith("Your unsent request “Request of Lakeside” is gone")
    assert not visible_notifications(user=planner).exists()


def test_a_running_solve_is_left_to_stop_before_its_rows_go(planner, scenario, queued):
    Solve.objects.update(state=State.RUNNING)
    with pytest.raises(WrongStateError, match="still stopping"):
        delete_scenario(user=planner, scenario=archived(planner, scenario))
    assert Solve.objects.get().stop_requested
    Solve.objects.update(state=State.STOPPED)
    delete_scenario(user=planner, scenario=scenario)
    assert not Solve.objects.exists()


def test_a_branch_publishes_no_withdrawn_path_after_its_origin_is_deleted(talks, observer):
    request = talks.in_state("agreed")
    solve = branch_with_timetable(user=talks.planner, version=request.offer.solve.version, name="Branch").solves.get()
    publish_solve(user=talks.planner, solve=solve)
    assert list(timetable_view(user=observer, solve=solve).solution) == ["R1"]
    actions.withdraw(user=talks.operator, request=request)
    delete_scenario(user=talks.planner, scenario=archived(talks.planner, talks.scenario))
    assert list(timetable_view(user=observer, solve=solve).solution) == []
    assert publication_of(solve).left_out == ("Request of Lakeside",)
