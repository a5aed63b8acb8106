import pytest
from django.urls import reverse

from psiweb.pages.news import news_of
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.models import Solve


@pytest.fixture(autouse=True)
def signed_in(client, planner):
    client.force_login(planner)


def test_solve_makes_the_version_and_takes_the_options(client, planner, scenario):
    before = news_of(planner, scenario)["revision"]
    options = {"time_limit": "5", "method": "periodic", "period": "7,5", "formulation": "cycles", "seed": "3"}
    client.post(reverse("pages:solve", args=[scenario.pk]), options)
    solve = scenario.versions.get().solves.get()
    given = {"time_limit": 5, "method": "periodic", "period": 7.5, "seed": 3}
    assert solve.options == given | {"formulation": "cycles", "keep_trains": False}
    assert news_of(planner, scenario)["revision"] > before


def test_a_bad_option_is_shown_at_its_field(client, scenario):
    options = {"time_limit": "5", "method": "periodic", "period": "soon"}
    response = client.post(reverse("pages:solve", args=[scenario.pk]), options)
    assert response.status_code == 400
    assert 'id="solve-period_error"' in response.text
    assert not Solve.objects.exists()


def test_the_last_good_timetable_stays_while_a_new_one_is_sought(client, scenario, solved):
    page = client.post(reverse("pages:search-on", args=[scenario.pk, solved.pk]), follow=True).text
    assert Solve.objects.first().start_from == solved
    assert "Waiting for a worker" in page
    assert f"figure/?solve={solved.pk}&" in page


def test_stop_ends_a_queued_solve(client, scenario, queued):
    page = client.post(reverse("pages:stop", args=[scenario.pk, queued.pk]), follow=True).text
    assert "stopped before it had a timetable" in page


def test_a_timetable_says_when_the_scenario_has_moved_on(client, planner, scenario, solved):
    url = reverse("pages:diagram", args=[scenario.pk])
    assert "has changed since" not in client.get(url).text
    section = scenario.document["sections"][0]
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("sections", "AB", section, section | {"headway": 3})])
    assert "has changed since" in client.get(url).text


def test_an_odd_address_never_breaks_the_page(client, scenario, solved):
    url = reverse("pages:diagram", args=[scenario.pk])
    assert "there is no station “Z”" in client.get(url, {"via": ["A", "Z"], "day": "never", "run": "gone"}).text
    assert {client.get(url, {"solve": text}).status_code for text in ("x", "0", "9" * 30)} == {404}
