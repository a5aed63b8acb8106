import io
import re
from dataclasses import replace

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from psiweb.pages.news import news_of
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.models import Result, Solve
from solver.engine.monitor import Outcome
from solver.engine.search.engine import solve_by_search
from tests.worker import work


@pytest.fixture(autouse=True)
def signed_in(client, planner):
    client.force_login(planner)


def test_solve_makes_the_version_and_takes_the_options(client, planner, scenario):
    before = news_of(planner, scenario)["revision"]
    options = {"time_limit": "5", "method": "periodic", "period": "7,5", "formulation": "cycles", "seed": "3"}
    client.post(reverse("pages:solve", args=[scenario.pk]), options)
    solve = scenario.versions.get().solves.get()
    given = {"time_limit": 5, "method": "periodic", "period": 7.5, "seed": 3}
    assert solve.options == given | {
        "formulation": "cycles",
        "keep_trains": False,
        "stop_early": False,
        "for_passengers": False,
        "day": None,
    }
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


def test_only_a_solves_own_timetable_is_told_what_could_be_better(client, scenario, solved):
    def is_told():
        return client.get(reverse("pages:result", args=[scenario.pk])).context["frame"].has_settled_times

    assert is_told()
    client.post(reverse("pages:search-on", args=[scenario.pk, solved.pk]))
    client.post(reverse("pages:stop", args=[scenario.pk, Solve.objects.first().pk]))
    assert not is_told()


def test_a_solve_that_stops_by_itself_says_so_and_can_be_taken_further(client, scenario, monkeypatch):
    assert 'name="stop_early" checked' in client.get(reverse("pages:result", args=[scenario.pk])).text

    def search_that_stalls(events, problem, options, monitor):
        times = solve_by_search(events, problem, replace(options, first=True), monitor).times
        monitor.has_stalled = options.stop_early
        return Outcome(times=times)

    monkeypatch.setattr("solver.solve.solve_by_search", search_that_stalls)
    client.post(
        reverse("pages:solve", args=[scenario.pk]), {"time_limit": "600", "method": "exact", "stop_early": "on"}
    )
    solve = work(Solve.objects.get())
    page = client.get(reverse("pages:result", args=[scenario.pk])).text
    assert "The search stopped by itself" in page
    assert "Search on" in page
    client.post(reverse("pages:search-on", args=[scenario.pk, solve.pk]))
    assert not Solve.objects.first().options["stop_early"]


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


def badges(client, scenario):
    """In the scenario's header, and on its card."""
    urls = reverse("pages:network", args=[scenario.pk]), reverse("pages:team", args=[scenario.team.slug])
    return [re.search(r'<span class="badge \w*" title="[^"]*">([^<]*)', client.get(url).text)[1] for url in urls]


def set_headway(planner, scenario, minutes):
    scenario.refresh_from_db()
    section = scenario.document["sections"][0]
    edit = Edit("sections", "AB", section, section | {"headway": minutes})
    edit_scenario(user=planner, scenario=scenario, edits=[edit])
    return section["headway"]


def test_the_badge_is_of_the_working_copy(client, planner, scenario, solved):
    fresh = badges(client, scenario)
    assert set(fresh) <= {"Optimal", "Conflict-free"}
    before = set_headway(planner, scenario, 90)
    assert badges(client, scenario) == ["Out of date"] * 2
    set_headway(planner, scenario, before)
    assert badges(client, scenario) == fresh


def test_an_analysis_and_the_downloads_say_when_they_are_out_of_date(client, planner, scenario, solved):
    def said():
        pages = {"analysis": "has changed since", "diagram": "is out of date", "export": "is out of date"}
        book = client.get(reverse("pages:analysis", args=[scenario.pk, "lines"]), {"download": "xlsx"}).content
        cells = [str(cell) for row in load_workbook(io.BytesIO(book)).worksheets[0].values for cell in row]
        on_pages = [
            text in client.get(reverse(f"pages:{name}", args=[scenario.pk])).text for name, text in pages.items()
        ]
        return {*on_pages, any("out of date" in cell for cell in cells)}

    assert said() == {False}
    set_headway(planner, scenario, 3)
    assert said() == {True}


def test_a_periodic_solve_tells_what_it_moved_and_leaves_the_solve_button_exact(client, scenario, solved):
    options = {"time_limit": "5", "method": "periodic", "period": "60"}
    client.post(reverse("pages:solve", args=[scenario.pk]), options)
    periodic, times = Solve.objects.first(), Result.objects.get(solve=solved).solution
    Solve.objects.filter(pk=periodic.pk).update(state="finished")
    later = times | {"S1": [time_s + 120 for time_s in times["S1"]]}
    Result.objects.filter(solve=periodic).update(solution=later, revision=1, status="feasible")
    page = client.get(reverse("pages:result", args=[scenario.pk])).text
    [run] = [run for run in scenario.document["runs"] if run["id"] == "S1"]
    assert re.search(rf"{run.get('repeat', 1)} trains? of result {solved.pk} moved, by up to 2 min", page)
    assert '<option value="exact" selected>' in page
