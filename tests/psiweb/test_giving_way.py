"""Trains that may give way: on the pages, among requests that compete, and as spare paths."""

import re

import pytest
from django.urls import reverse

from services.dossiers.selectors import outline_of
from services.errors import WrongStateError
from services.offers import actions
from services.scenarios.actions import create_scenario
from services.solves.actions import publish_solve
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.selectors import get_solve, timetable_view
from services.solves.spare_paths import count_spare_paths
from tests.lake import edit, lake, solve_now
from tests.negotiation import RIVAL_RUN, wish
from tests.worker import work

PAGES = ("result", "diagram", "station", "graphic", "line-tables", "day-strip", "lines", "analysis", "export")


def test_a_line_gives_way_in_both_directions_and_every_page_shows_the_rest(client, planner, observer, team):
    document = lake()
    up, down = document["runs"]
    late = up | {"id": "Back", "stops": [up["stops"][0] | {"departure": ["12:00", "12:00"]}, *up["stops"][1:]]}
    document["runs"] = [up, down | {"line": "RE"}, late | {"line": "RE"}]
    scenario = create_scenario(user=planner, team=team, document=document)
    edit(planner, scenario, "let_give_way", line="RE", cost=777)
    solve = solve_now(planner, scenario)
    assert [run.id for run in timetable_view(user=planner, solve=solve).dropped] == ["Down", "Back"]
    assert solve.result.objective == 20 + (24 + 777) + (20 + 777)
    publish_solve(user=planner, solve=solve)

    for user in (observer, planner):
        client.force_login(user)
        pages = {name: client.get(reverse(f"pages:{name}", args=[scenario.pk])) for name in PAGES}
        assert {page.status_code for page in pages.values()} == {200}
        assert "0 of 2 run" in pages["result"].text
        assert client.get(f"/api/v1/solves/{solve.pk}/timetable/json/?day=mon").json()["dropped"] == ["Back", "Down"]
    assert "Down, Back" in client.get(f"/api/v1/solves/{solve.pk}/timetable/csv/")["Psiweb-Notes"]
    both = f"?before=solve-{solve.pk}&after=solve-{solve.pk}"
    assert "Runs that gave way" in client.get(reverse("pages:compare", args=[scenario.pk, "changes"]) + both).text
    figure = client.get(pages["diagram"].context["figure_url"]).json()
    assert figure["layout"]["meta"]["clashes"]["marks"] == []
    ghosts = (trace for trace in figure["data"] if trace["meta"]["layer"] == "dropped")
    assert {train["run"] for trace in ghosts for train in trace["meta"]["trains"]} == {"Down", "Back"}
    assert "Propose measures" in client.get(reverse("pages:building", args=[scenario.pk])).text


def test_only_planners_can_work_out_what_giving_way_costs(client, planner, observer, team):
    scenario = create_scenario(user=planner, team=team, document=lake())
    edit(planner, scenario, "let_give_way", runs=["Down"], cost=777)
    publish_solve(user=planner, solve=(solve := solve_now(planner, scenario)))
    addresses = [f"/scenarios/{scenario.pk}/", f"/api/v1/scenarios/{scenario.pk}/solves/"]
    addresses += [f"/api/v1/solves/{solve.pk}/{route}" for route in ("", "timetable/json/")]
    for user, knows in ((planner, True), (observer, False)):
        client.force_login(user)
        told = [re.search(r"[ >:](777|821)(\.0)?[,<]", client.get(address).text) for address in addresses]
        assert list(map(bool, told)) == [knows] * 4


def test_of_two_requests_for_one_path_the_one_with_fewer_trains_gives_way(client, talks):
    planner, operator = talks.planner, talks.operator
    small = talks.taken(operator, wish(until="08:00", drop_cost=99_999, bundle="mine"))
    assert not {"drop_cost", "bundle"} & talks.runs["R1"].keys()
    large = talks.taken(talks.rival, wish(RIVAL_RUN, until="08:00", repeat=3))
    options = SolveOptions(keep_trains=True)
    [solve] = actions.take_and_solve(user=planner, requests=[small, large], options=options, may_give_way=True)
    solve = get_solve(user=planner, pk=work(solve).pk)
    assert solve.result.solution.dropped == {"R1"}
    with pytest.raises(WrongStateError, match="gave way"):
        actions.make_offer(user=planner, request=small, solve=solve)
    client.force_login(planner)
    assert "There is no room for R1" in client.get(small.get_absolute_url()).text

    large = actions.make_offer(user=planner, request=large, solve=solve)
    actions.accept(user=talks.rival, request=large, offer=large.offer_id)
    assert "drop_cost" not in talks.runs[RIVAL_RUN]
    with pytest.raises(WrongStateError, match="is agreed"):
        edit(planner, talks.scenario, "let_give_way", runs=[RIVAL_RUN], cost=0)
    actions.let_give_way(user=planner, request=small, cost=99_999)
    assert solve_now(planner, talks.scenario).result.solution.dropped == {"R1"}

    publish_solve(user=planner, solve=solve)
    for user in (operator, talks.rival):
        view = timetable_view(user=user, solve=solve)
        assert (view.dropped, view.timetable.dropped) == ((), ())
    client.force_login(operator)
    assert "give way" not in client.get(small.get_absolute_url()).text.replace("gave", "give")


def test_spare_paths_are_counted_in_a_branch(client, planner, team):
    """Up leaves at 07:00. With a headway of 2 minutes, paths of its speed leave at 07:02, 07:04 and 07:06."""
    document = lake()
    document["runs"] = [document["runs"][0] | {"category": "G"}]
    scenario = create_scenario(user=planner, team=team, document=document)
    paths = {"origin": "A", "destination": "B", "first": "07:00", "last": "07:07", "most": 5}
    with pytest.raises(WrongStateError, match="Solve"):
        count_spare_paths(user=planner, scenario=scenario, paths=paths)
    solve_now(planner, scenario)
    client.force_login(planner)
    assert "from=07%3A00" in client.post(reverse("pages:spare-paths", args=[scenario.pk]), paths).url
    view = timetable_view(user=planner, solve=work(Solve.objects.get(state="queued")))
    assert outline_of(user=planner, scenario=scenario).variants == ()
    assert (len(view.solution), len(view.dropped), view.status) == (1 + 3, 2, "optimal")
    scenario.refresh_from_db()
    assert scenario.document["runs"] == document["runs"]
