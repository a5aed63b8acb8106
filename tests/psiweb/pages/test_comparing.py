"""The Compare and Analysis screens, as the server draws them."""

import io
import re
import threading
import zipfile

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from psiweb.pages.comparing import figures
from psiweb.pages.comparing.views import ANALYSES, COMPARISONS
from services.comparisons.models import Study
from services.comparisons.running import run_study
from services.jobs.actions import claim_next, end
from services.jobs.attempt import Attempt
from services.jobs.models import State, Worker
from services.scenarios.actions import create_scenario, edit_scenario, freeze_version
from services.scenarios.edits import Edit
from services.solves.actions import keep_given_times, publish_solve
from tests.second_draft import store_second_draft
from tests.two_operators import SECRET, TIMES, two_operators


@pytest.fixture
def second(planner, scenario, published):
    return store_second_draft(planner, scenario)


@pytest.fixture
def look(client, planner, scenario, published, second):
    """Gets a topic of the comparison of the two drafts."""
    client.force_login(planner)

    def get(topic, method="get", **query):
        query = {"before": f"solve-{published.pk}", "after": f"solve-{second.pk}"} | query
        return getattr(client, method)(reverse("pages:compare", args=[scenario.pk, topic], query=query), follow=True)

    return get


def work():
    """Without the heartbeat's thread, which could not see into the test's transaction."""
    study = claim_next(Worker.objects.create(host="test", pid=1))
    run_study(Attempt(study, threading.Event()))
    end(study, State.FINISHED)


def rows(response, title):
    (block,) = (block for block in response.context["content"].blocks if block.title == title)
    return [tuple(row) for row in block.rows]


def test_the_address_is_made_exact_so_that_it_can_be_shared(client, planner, scenario, published, second):
    client.force_login(planner)
    url = client.get(reverse("pages:compare", args=[scenario.pk]), {"day": "sat"}).url
    assert url.endswith(f"?day=sat&before=solve-{published.pk}&after=solve-{second.pk}")


def test_a_version_without_a_timetable_is_passed_over_for_one_that_has(client, planner, scenario, published):
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "period", None, 60)])
    freeze_version(user=planner, scenario=scenario, message="Never solved")
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "period", 60, 120)])
    third = keep_given_times(
        user=planner, version=freeze_version(user=planner, scenario=scenario, message=""), times=TIMES, source="x.csv"
    )
    client.force_login(planner)
    address = client.get(reverse("pages:compare", args=[scenario.pk, "changes"])).url
    assert f"before=solve-{published.pk}&after=solve-{third.pk}" in address


def test_losses_come_before_the_objective_and_repeats_share_a_row(look):
    page = look("changes")
    assert re.findall("<h2>(.*?)</h2>", page.text)[1:4] == ["Lost trains", "Lapsed connections", "Key figures"]
    assert rows(page, "Lost trains") == [("S1", "A → C", 1, "07:00", "daily")]
    assert rows(page, "Moved trains") == [
        (f"{SECRET}-line", "C → A", 2, "06:35, 07:35 (no. 987601 … 987603)", "daily", 300, 300, 300)
    ]
    assert "cover different services" in page.text
    assert rows(look("changes", moved_over="5"), "Moved trains") == []
    assert [row[0] for row in rows(look("changes", line="S1"), "What was asked")] == [
        "Run S1",
        f"Connection from S1 to {SECRET}-run at C",
    ]


def test_an_unsolved_version_is_compared_by_what_it_asks(look, planner, scenario):
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "Z", None, {"id": "Z"})])
    after = f"version-{freeze_version(user=planner, scenario=scenario).pk}"
    assert [block.title for block in look("changes", after=after).context["content"].blocks] == ["What was asked"]
    assert "One of the two has no timetable" in look("vehicles", after=after).text


def test_a_faulty_choice_is_marked_and_its_default_used(look):
    page = look("travel-times", start="25:61", penalty="-1", origin="nowhere", end="6")
    assert set(page.context["content"].choices.errors) == {"start", "penalty", "origin", "end"}
    assert page.status_code == 200


@pytest.mark.parametrize("query", [{"before": "solve-999"}, {"after": "solve-1e3"}, {"download": "doc"}])
def test_what_does_not_exist_is_not_found(look, query):
    assert look("changes", **query).status_code == 404


def test_a_lost_train_is_a_lost_journey_in_its_window(look):
    page = look("travel-times", start="06:45", end="07:00", origin="A", destination="C")
    assert [row[:4] for row in rows(page, "A → C, before")] == [(7 * 3600, 7 * 3600 + 17 * 60, 17 * 60, 0)]
    assert rows(page, "A → C, after") == []
    assert ("A", "C", (17 * 60, None), (0, None)) in rows(page, "Largest changes")


def test_a_large_matrix_comes_from_the_worker_and_is_the_same(look, monkeypatch):
    expected = rows(look("travel-times"), "Largest changes")
    monkeypatch.setattr(figures, "STATIONS_WITHOUT_WORKER", 2)
    assert "Waiting for a worker" in look("travel-times").text
    assert look("travel-times", download="xlsx").status_code == 409
    assert not Study.objects.exists()
    for _ in range(2):
        look("travel-times", "post")
    work()
    assert Study.objects.get().progress == 1
    assert rows(look("travel-times"), "Largest changes") == expected


def test_a_stopped_study_is_tried_again_and_its_end_reloads_the_page(look, client, scenario):
    for seed in (1, 2):
        look("random-delays", "post", seed=seed)
    stopped = Study.objects.get(state="stopped")
    assert "Try again" in client.get(reverse("pages:study", args=[scenario.pk, stopped.pk])).text
    page = look("random-delays", seed=1).wsgi_request.get_full_path()
    assert client.post(page, {"again": ""}).url == page
    progress = reverse("pages:study", args=[scenario.pk, Study.objects.get(state="queued").pk])
    assert f'data-source="{progress}"' in client.get(page).text
    assert "Refresh" not in client.get(progress)
    work()
    assert client.get(progress)["Refresh"] == "0"


def test_a_new_study_stops_the_users_earlier_one_and_is_theirs_alone(look, client, admin, scenario):
    for seed in (1, 2):
        look("random-delays", "post", seed=seed)
    assert list(Study.objects.values_list("state", flat=True)) == ["queued", "stopped"]
    client.force_login(admin)
    assert client.get(reverse("pages:study", args=[scenario.pk, Study.objects.first().pk])).status_code == 404


@pytest.mark.parametrize("topic", COMPARISONS)
def test_no_topic_or_workbook_names_a_rival_to_an_operator(look, client, planner, operator, second, topic):
    client.force_login(operator)
    assert look(topic).status_code == 404
    publish_solve(user=planner, solve=second)
    if look(topic).context["content"].awaited:
        look(topic, "post")
        work()
    book = zipfile.ZipFile(io.BytesIO(look(topic, download="xlsx").content))
    seen = look(topic).text + "".join(book.read(name).decode() for name in book.namelist())
    assert "S1" in seen
    assert not re.search(f"{SECRET}|98760|abc123|Second draft|draft.csv", seen)
    assert look(topic, download="pdf").content.startswith(b"%PDF")


def test_an_operator_cannot_name_a_version(look, client, operator, version, published):
    client.force_login(operator)
    assert look("changes", before=f"version-{version.pk}", after=f"solve-{published.pk}").status_code == 404


@pytest.mark.parametrize("topic", ANALYSES)
def test_a_day_without_trains_and_markup_in_names_do_no_harm(client, planner, team, topic):
    document = two_operators()
    document["nodes"][0]["name"] = document["runs"][0]["line"] = "=1+1</script><i>"
    for run in document["runs"]:
        run["days"] = ["mon"]
    scenario = create_scenario(user=planner, team=team, document=document)
    keep_given_times(user=planner, version=freeze_version(user=planner, scenario=scenario), times=TIMES, source="a.csv")
    client.force_login(planner)
    for day in ("mon", "wed"):
        url = reverse("pages:analysis", args=[scenario.pk, topic], query={"day": day})
        if client.get(url).context["content"].awaited:
            client.post(url)
            work()
        assert "<i>" not in client.get(url).text
        book = load_workbook(io.BytesIO(client.get(f"{url}&download=xlsx").content))
        assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
        assert client.get(f"{url}&download=pdf").status_code == 200


def test_the_workbook_holds_figures_as_numbers(look):
    book = load_workbook(io.BytesIO(look("changes", download="xlsx").content))
    headings, figures = book["Key figures"].values
    assert headings[-3:] == ("Objective: before", "Objective: after", "Objective: change")
    assert (*figures[:3], *figures[-3:]) == (4 * 7, 3 * 7, -7, 94, 69, -25)
    assert list(book["Moved trains"].values)[1][-3:] == (5, 5, 5)
