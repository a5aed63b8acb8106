"""From "does not fit" to a branch with the cheapest measures built. `tests/lake.py` works out the costs."""

import pytest
from django.urls import reverse

from services.dossiers.selectors import outline_of
from services.errors import WrongStateError
from services.remedies.building import open_as_branch, schemes_of, seek_building
from services.remedies.built import built_in
from services.scenarios.parsing import parsed, parsed_version
from services.scenarios.selectors import working_copy
from services.solves.actions import keep_given_times
from services.solves.outdated import is_outdated
from services.solves.selectors import get_solve, last_timetable, plan_of
from services.teams.rates import set_rates
from solver.check import check
from solver.engine.provisional import provisional_timetable
from solver.model.errors import BadInputError
from tests.lake import edit, today_and_tomorrow
from tests.worker import work


@pytest.fixture
def clash(planner, team):
    return today_and_tomorrow(planner, team)[1]


def search(planner, solve, **options):
    assert work(seek_building(user=planner, solve=solve, **options)).state == "finished"
    return schemes_of(user=planner, solve=solve)


def measures(planner, solve):
    document = working_copy(user=planner, pk=solve.version.scenario_id).document
    return {measure["name"]: measure for measure in document.get("measures", ())}


def test_proposals_are_priced_by_the_team_and_the_cheapest_sets_open_as_branches(client, planner, team, clash):
    set_rates(user=planner, team=team, changes={"loop": 12})
    schemes = search(planner, clash, propose=True)
    assert [(scheme.cost, scheme.is_proven) for scheme in schemes] == [(12, True), (100, True), (150, True)]
    assert measures(planner, clash)["Passing loop at L"]["cost"] == 12
    assert not is_outdated(get_solve(user=planner, pk=clash.pk))

    client.force_login(planner)
    page = client.get(reverse("pages:building", args=[clash.version.scenario_id]))
    assert "1 × Up" in page.text
    assert "1 × Down" in page.text
    assert {"built", "glow"} <= {one["meta"]["layer"] for one in client.get(page.context["figure_url"]).json()["data"]}

    branch = open_as_branch(user=planner, scheme=schemes[0], name="With a loop")
    plan = plan_of(last_timetable(user=planner, scenario=branch))
    assert plan.scenario == parsed(branch.document)
    assert plan.scenario.nodes["L"].passing
    assert check(plan.scenario, plan.trains.values()).violations == ()
    assert [(one.name, one.cost) for one in built_in(branch.document)] == [("Passing loop at L", 12)]
    assert "CHF 12 million" in client.get(reverse("pages:result", args=[branch.pk])).text
    assert not parsed(working_copy(user=planner, pk=clash.version.scenario_id).document).nodes["L"].passing


def test_the_planner_adds_prices_and_rules_out_measures(client, planner, clash):
    scenario = clash.version.scenario
    with pytest.raises(WrongStateError, match="no measure"):
        seek_building(user=planner, solve=clash)
    edit(planner, scenario, "add_station_measure", station="L", kind="loop", cost=5)
    edit(planner, scenario, "add_stretch_measure", first="A", last="B", unit_costs={"double_track": 2})
    loop, double = measures(planner, clash).values()
    assert double["cost"] == 20
    with pytest.raises(BadInputError, match="pass each other at A already"):
        edit(planner, scenario, "add_station_measure", station="A", kind="loop", cost=5)

    edit(planner, scenario, "change", kind="measures", id=loop["id"], cost=30)
    assert [scheme.measures for scheme in search(planner, clash)] == [[double["id"]], [loop["id"]]]

    edit(planner, scenario, "change", kind="measures", id=double["id"], ruled_out=True)
    edit(planner, scenario, "remove", kind="measures", id=loop["id"])
    edit(planner, scenario, "add_stretch_measure", first="A", last="B", headway=1, cost=1)
    assert search(planner, clash) == []
    client.force_login(planner)
    assert "Even with every measure" in client.get(reverse("pages:building", args=[scenario.pk])).text


def test_the_api_lists_the_sets_and_makes_a_branch(client, planner, clash):
    search(planner, clash, propose=True)
    client.force_login(planner)
    found = client.get(f"/api/v1/solves/{clash.pk}/building/").json()
    assert (found["status"], found["bound"]) == ("optimal", 15)
    cheapest = found["schemes"][0]
    assert {train["run"] for train in cheapest["needs"][0]["trains"]} == {"Up", "Down"}
    made = client.post(f"/api/v1/schemes/{cheapest['id']}/branch/", {"name": "Loop"}, "application/json").json()
    assert client.get(f"/api/v1/scenarios/{made['branch']}/").json()["name"] == "Loop"


@pytest.mark.parametrize("junk", [3, [3], [{"name": "x"}], [{"name": "x", "cost": "dear", "improvements": []}]])
def test_a_file_may_say_anything_about_what_was_built(junk):
    assert built_in({"meta": {"built": junk}}) == []


def test_the_dossier_of_a_set_has_that_set_and_not_the_times_that_clash(client, planner, clash):
    times = provisional_timetable(parsed_version(clash.version)).times
    keep_given_times(user=planner, version=clash.version, times=times, source="feed.zip")
    scheme, scenario = search(planner, clash, propose=True)[0], clash.version.scenario
    client.force_login(planner)
    answer = client.post(reverse("pages:branch-scheme", args=[scenario.pk, scheme.pk]), {"name": "Loop", "dossier": ""})
    assert answer.url == reverse("pages:dossier", args=[scenario.pk])
    (variant,) = outline_of(user=planner, scenario=scenario).variants
    assert get_solve(user=planner, pk=variant.solve).version.scenario.name == "Loop"


def test_a_result_that_does_not_fit_leads_on_first_and_calls_no_given_times_good(client, planner, clash):
    client.force_login(planner)
    url = f"{reverse('pages:result', args=[clash.version.scenario_id])}?solve={clash.pk}"
    page = client.get(url).text
    assert "the last good one" in page
    assert page.index("See the clash and remedies") < page.index("single track")
    times = provisional_timetable(parsed_version(clash.version)).times
    keep_given_times(user=planner, version=clash.version, times=times, source="feed.zip")
    page = client.get(url).text
    assert "the last good one" not in page
    assert "and may break rules" in page
