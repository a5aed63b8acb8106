"""A solution's platforms and dropped runs stay with it, from the database to the trains that a user gets."""

import pytest
from django.urls import reverse

from psiweb.pages.navigation import SCREENS
from services.offers import actions
from services.offers.views import offer_view
from services.solves.actions import publish_solve
from services.solves.history import branch_with_timetable
from services.solves.models import Result
from services.solves.selectors import timetable_view
from solver.formats.timetable import parse_timetable
from solver.model.solution import Solution
from tests.negotiation import RIVAL_RUN, wish
from tests.two_operators import TIMES

PLATFORMS = {("S1", 1): ("1", None, "2a"), ("S1", 2): ("1", None, "3")}
CHOSEN = Solution({"S1": TIMES["S1"]}, PLATFORMS, frozenset({RIVAL_RUN}))


@pytest.fixture
def chosen(published):
    Result.objects.update(solution=CHOSEN)
    return published


def platforms_seen(trains):
    return {train.key: train.platforms for train in trains if train.platforms}


def test_cutting_and_joining_keep_each_runs_choices():
    assert CHOSEN.renamed({"S1": "S2"}).platforms == {("S2", 1): ("1", None, "2a"), ("S2", 2): ("1", None, "3")}
    assert CHOSEN.without(["S1"]) == Solution(dropped=frozenset({RIVAL_RUN}))
    assert CHOSEN.only(["S1"]) | CHOSEN.without(["S1"]) == CHOSEN
    assert CHOSEN | {RIVAL_RUN: TIMES[RIVAL_RUN]} == Solution(TIMES, PLATFORMS)
    assert Solution(TIMES, PLATFORMS) != TIMES
    with pytest.raises(ValueError, match="dropped run has no times"):
        Solution(TIMES, dropped=frozenset({"S1"}))


@pytest.mark.parametrize(("role", "dropped"), [("planner", [RIVAL_RUN]), ("observer", []), ("operator", [])])
def test_the_timetable_file_has_them_but_no_rivals_dropped_run(request, client, chosen, role, dropped):
    """A run that gave way may be a request that was never agreed, of which observers know nothing."""
    client.force_login(request.getfixturevalue(role))
    file = client.get(f"/api/v1/solves/{chosen.pk}/timetable/json/").json()
    assert [stop.get("platform") for stop in file["trains"][1]["stops"]] == ["1", None, "3"]
    read = parse_timetable(file)
    assert (platforms_seen(read.trains), list(read.dropped), len(read.trains)) == (PLATFORMS, dropped, 2)


@pytest.mark.parametrize("role", ["planner", "observer", "operator"])
def test_screens_and_downloads_need_not_know_of_a_dropped_run(request, client, chosen, role):
    client.force_login(request.getfixturevalue(role))
    pages = [reverse(one.route, args=[chosen.version.scenario_id]) for one in SCREENS if role in one.rule.roles]
    pages += [f"/api/v1/solves/{chosen.pk}/timetable/{kind}/" for kind in ("csv", "xlsx", "netzgrafik", "pdf")]
    assert [page for page in pages if client.get(page).status_code != 200] == []


def test_a_branch_inherits_them(planner, chosen):
    branch = branch_with_timetable(user=planner, version=chosen.version, name="Variant")
    assert branch.solves.get().result.solution == CHOSEN


def test_an_agreed_path_brings_its_platforms_into_a_timetable_that_was_published_before(talks, observer):
    request = talks.taken(talks.operator, wish())
    publish_solve(user=talks.planner, solve=(earlier := talks.timetable({"R1": "08:04"})))
    offered, platforms = talks.timetable({"R1": "08:02"}), {("R1", 2): (None, "2", None)}
    Result.objects.filter(solve=offered).update(
        solution=Solution(Result.objects.get(solve=offered).solution, platforms)
    )
    request = actions.make_offer(user=talks.planner, request=request, solve=offered)
    assert platforms_seen(offer_view(user=talks.operator, request=request).trains) == platforms

    actions.accept(user=talks.operator, request=request, offer=request.offer_id)
    assert platforms_seen(timetable_view(user=observer, solve=earlier).timetable.trains) == platforms
