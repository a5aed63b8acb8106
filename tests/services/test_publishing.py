"""Members get the timetable that was published last, with every agreed path and no other run of a request."""

import pytest

from services.errors import NotFoundError, WrongStateError
from services.inbox.selectors import visible_notifications
from services.offers import actions
from services.offers.drafting import create_request
from services.offers.trials import paths_in_the_way
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve, unpublish_solve
from services.solves.history import branch_with_timetable
from services.solves.selectors import get_solve, last_timetable, latest_solves, timetable_view
from solver.model.clock import short_clock
from tests.agreed_paths import assert_agreed_paths_are_kept
from tests.negotiation import RIVAL_RUN, rival_wish, wish


@pytest.fixture
def shown(talks, observer):
    """When each run leaves in the timetable that members get, after publishing the one given."""

    def shown(solve=None):
        if solve:
            publish_solve(user=talks.planner, solve=solve)
        assert_agreed_paths_are_kept(talks.scenario, observer)
        scenario = solve.version.scenario if solve else talks.scenario
        view = timetable_view(user=observer, solve=last_timetable(user=observer, scenario=scenario))
        return {run: short_clock(events[0]) for run, events in view.solution.items()}

    return shown


def add_own(talks, name="own", at="08:00"):
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", name, None, wish(name, at))])


def news(user):
    return [note.title for note in visible_notifications(user=user).filter(kind="publication")]


def test_the_agreed_time_is_published_until_the_change_is_accepted(talks, shown):
    change = talks.taken(talks.operator, wish(at="07:40"), replaces=talks.in_state("agreed"))
    solve = talks.timetable({"R1": "07:40"})
    assert shown(solve) == {"R1": "08:02"}
    change = actions.make_offer(user=talks.planner, request=change, solve=solve)
    assert shown() == {"R1": "08:02"}
    actions.accept(user=talks.operator, request=change, offer=change.offer_id)
    assert shown() == {"R1": "07:40"}
    actions.withdraw(user=talks.operator, request=change)
    assert shown() == {}


def test_an_earlier_result_goes_out_with_the_agreed_time_and_without_requests_in_work(talks, shown):
    ours, _ = talks.taken(talks.operator, wish()), talks.taken(talks.rival, rival_wish())
    early = talks.timetable({"R1": "08:08", RIVAL_RUN: "08:00"})
    ours = talks.offer(ours, {"R1": "08:00", RIVAL_RUN: "08:02"})
    actions.accept(user=talks.operator, request=ours, offer=ours.offer_id)
    assert shown(early) == {"R1": "08:00"}
    assert timetable_view(user=talks.operator, solve=early).solution.keys() == {"R1"}
    assert timetable_view(user=talks.planner, solve=early).solution.keys() == {"R1", RIVAL_RUN}


def test_a_result_without_room_for_an_agreed_path_is_refused(talks, shown):
    add_own(talks)
    early = talks.timetable({"own": "08:00"})
    agreed = talks.agreed(talks.operator, wish(), {"R1": "08:00", "own": "08:02"})
    with pytest.raises(WrongStateError, match="no room for the agreed path “Request of Lakeside”"):
        publish_solve(user=talks.planner, solve=early)
    assert shown(agreed.offer.solve) == {"R1": "08:00", "own": "08:02"}


def test_a_published_timetable_says_when_a_later_agreement_does_not_fit(talks, shown, observer):
    add_own(talks)
    shown(early := talks.timetable({"own": "08:00"}))
    talks.agreed(talks.operator, wish(), {"R1": "08:00", "own": "08:02"})
    assert shown() == {"own": "08:00"}
    assert timetable_view(user=observer, solve=early).lacks_agreed_path
    assert ["out of date" in title for title in news(talks.planner)] == [True]


def test_an_agreed_path_does_not_replace_a_planners_run_of_its_id(talks, shown):
    add_own(talks, "R1")
    early = talks.timetable({"R1": "08:08"})
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", "R1", talks.runs["R1"], None)])
    talks.in_state("agreed")
    assert shown(early) == {"R1 (2)": "08:08", "R1": "08:02"}


def test_a_branch_publishes_no_run_that_is_only_requested(talks, shown):
    row = talks.taken(talks.operator, wish())
    version = talks.timetable({"R1": "08:08"}).version
    solve = branch_with_timetable(user=talks.planner, version=version, name="Branch").solves.get()
    assert shown(solve) == {}
    row = talks.offer(row, {"R1": "08:01"})
    actions.accept(user=talks.operator, request=row, offer=row.offer_id)
    assert shown(solve) == {"R1": "08:01"}


def test_trying_a_request_in_a_branch_tells_nothing_of_a_rivals_request_in_its_origin(talks, shown):
    add_own(talks, at="07:30")
    talks.taken(talks.rival, rival_wish())
    version = talks.timetable({"own": "07:30", RIVAL_RUN: "08:00"}).version
    branch = branch_with_timetable(user=talks.planner, version=version, name="Branch")
    assert shown(branch.solves.get()) == {"own": "07:30"}
    request = create_request(user=talks.operator, scenario=branch.scenario, title="Ours", parts={"runs": [wish()]})
    assert [run.id for run, _ in paths_in_the_way(request, request.asked)] == ["own"]


def test_members_get_what_was_published_last_and_hear_of_it(talks, shown, observer):
    add_own(talks)
    third, fourth = talks.timetable({"own": "08:03"}), talks.timetable({"own": "08:04"})
    assert [shown(solve)["own"] for solve in (fourth, third, fourth, third, third)] == ["08:04", "08:03"] * 2 + [
        "08:03"
    ]
    assert [latest_solves(user=user, scenarios=[talks.scenario]).get() for user in (observer, talks.planner)] == [
        third,
        fourth,
    ]
    unpublish_solve(user=talks.planner, solve=third)
    assert shown() == {"own": "08:04"}
    with pytest.raises(NotFoundError):
        get_solve(user=observer, pk=third.pk)
    unpublish_solve(user=talks.planner, solve=fourth)
    assert last_timetable(user=observer, scenario=talks.scenario) is None
    assert ["no longer" in title for title in news(observer)] == [True] * 2 + [False] * 4
    assert (len(news(talks.operator)), news(talks.planner)) == (6, [])
