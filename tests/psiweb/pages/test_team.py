"""The pages of a team and an account: what they do, and who is refused."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from services.comments.actions import start_thread
from services.imports.actions import save_import, start_import
from services.imports.models import Import
from services.networks.actions import save_network
from services.scenarios.actions import create_scenario
from tests.feeds import feed
from tests.two_operators import PASSWORD, two_operators
from tests.worker import work

FEED = feed({"s1": "A 6:00, B 6:05"})
NEW = {"password": "another long password", "repeated": "another long password"}


def url(name, *arguments):
    return reverse(f"pages:{name}", args=arguments)


@pytest.fixture
def network(planner, team):
    document = two_operators()
    document["sections"][0]["headway"] = 3
    return save_network(user=planner, team=team, name="Valley", document=document)


def test_a_planner_sees_the_members_but_manages_none(client, admin, planner):
    client.force_login(planner)
    assert "Change role" not in client.get(url("members", "railway")).text
    addresses = [url(name, admin.memberships.get().pk) for name in ("set-role", "remove-member", "reset-link")]
    assert {client.post(each, {"role": "admin"}).status_code for each in [*addresses, url("members", "railway")]} == {
        403
    }


def test_a_password_link_is_shown_once_and_signs_its_user_in(client, admin, planner):
    client.force_login(admin)
    link = client.post(url("reset-link", planner.memberships.get().pk), follow=True).context["secret"]["value"]
    assert link not in client.get(url("members", "railway")).text
    client.logout()
    assert "too short" in client.post(link, {"password": "x1", "repeated": "x1"}).text
    assert "Account of planner" in client.post(link, NEW, follow=True).text
    assert "no longer works" in client.get(link).text


def test_an_account_changes_its_password_and_makes_and_revokes_a_token(client, planner):
    client.force_login(planner)
    assert "not your password" in client.post(url("account"), NEW | {"form": "password", "current": "a guess"}).text
    assert (
        "is changed" in client.post(url("account"), NEW | {"form": "password", "current": PASSWORD}, follow=True).text
    )
    token = client.post(url("account"), {"form": "token", "name": "Script"}, follow=True).context["secret"]["value"]
    headers = {"Authorization": f"Token {token}"}
    assert client.get("/api/v1/account/", headers=headers).json()["username"] == "planner"
    client.post(url("revoke-token", planner.api_tokens.get().pk))
    assert client.get("/api/v1/account/", headers=headers).status_code == 401


def test_a_scenario_is_archived_and_restored(client, planner, scenario):
    client.force_login(planner)
    assert client.post(url("archive-scenario", scenario.pk), follow=True).context["archived"] == [scenario]
    assert client.post(url("restore-scenario", scenario.pk), follow=True).context["cards"][0][0] == scenario


def test_a_network_is_taken_after_its_differences_were_shown(client, planner, scenario, network):
    client.force_login(planner)
    page = client.get(url("take-network", scenario.pk))
    assert "2 min → 3 min" in page.text
    client.post(url("take-network", scenario.pk), {"seen": page.context["takeover"].seen})
    assert "has this network already" in client.get(url("take-network", scenario.pk)).text


@pytest.mark.parametrize(("content", "words"), [(b"%PDF-1.7", "this file is a PDF"), (FEED, "Save as a scenario")])
def test_an_upload_is_read_by_a_worker(client, planner, team, content, words):
    client.force_login(planner)
    page = client.post(url("upload", team.slug), {"file": SimpleUploadedFile("upload", content)}, follow=True)
    assert "Reading the file" in page.text
    assert words in client.get(url("import", work(Import.objects.get()).pk)).text
    assert "The import of upload" in client.get(url("home")).text


def test_what_an_import_inferred_is_marked(client, planner, team, scenario):
    job = work(start_import(user=planner, team=team, name="feed", content=FEED))
    client.force_login(planner)
    for each, marks in ((save_import(user=planner, job=job), 1), (scenario, 0)):
        assert client.get(url("network", each.pk), {"table": "sections"}).text.count(">inferred<") == marks
        assert client.get(url("lines", each.pk)).status_code == 200


def test_the_board_puts_the_selection_first_and_keeps_the_subject_of_a_draft(client, planner, scenario):
    on_run = start_thread(user=planner, scenario=scenario, kind="run", ref="S1", text="One")
    on_station = start_thread(user=planner, scenario=scenario, kind="station", ref="B", text="Two")
    client.force_login(planner)
    query = {"run": "S1", "repetition": 2, "about": '["station","C",null]'}
    board = client.get(url("comment-board", scenario.pk), query).context
    assert [topic.label for topic in board["topics"]] == ["C", "S1: the 07:00", "Run S1", "The whole scenario"]
    assert [threads for _, threads, _ in board["groups"]] == [[on_run], [on_station]]
    for thread in (on_run, on_station):
        assert client.get(thread.get_absolute_url(), follow=True).status_code == 200


def test_an_inferred_connection_is_marked_among_its_runs_links(client, planner, team):
    document = two_operators()
    connection = document["connections"][0]
    client.force_login(planner)
    for marks in (0, 1):
        connection["meta"] = {"inferred": bool(marks)}
        scenario = create_scenario(user=planner, team=team, document=document)
        assert client.get(url("lines", scenario.pk), {"run": connection["to"]["run"]}).text.count(">inferred<") == marks
