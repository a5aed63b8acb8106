"""Old automatic versions and their results go, and all that anybody needs stays."""

from datetime import timedelta

import pytest
from django.db.migrations.loader import MigrationLoader
from django.db.models import F

from psiweb.pages.news import news_of
from services.comments.actions import start_thread
from services.dossiers.models import Dossier
from services.errors import ArchivedError
from services.lifecycle.archive import set_archived
from services.lifecycle.clearing import clear_by_rules, clear_history, set_clearing_rule
from services.scenarios import pieces
from services.scenarios.actions import current_version, freeze_version
from services.scenarios.history import branch_version, name_version
from services.scenarios.housekeeping import rename_scenario
from services.scenarios.models import Piece, Scenario, Version
from services.solves.actions import keep_given_times, publish_solve, request_solve, unpublish_solve
from services.solves.models import Solve
from services.solves.options import SolveOptions


@pytest.fixture
def history(planner, scenario, solved):
    """Versions 2 to 5 are automatic, have a timetable each, and are 40 days old. Version 1 was saved by hand."""
    solves = {}
    for number in range(2, 6):
        rename_scenario(user=planner, scenario=scenario, name=f"State {number}")
        version = current_version(user=planner, scenario=scenario)
        solves[number] = keep_given_times(user=planner, version=version, times=solved.result.solution, source="file")
    Solve.objects.update(source="")
    for model in (Version, Solve):
        model.objects.update(created_at=F("created_at") - timedelta(days=40))
    return solves


def numbers(scenario):
    return sorted(scenario.versions.values_list("number", flat=True))


def test_the_saved_and_the_latest_stay_and_become_neighbours(planner, scenario, history):
    before = news_of(planner, Scenario.objects.get())["revision"]
    assert not clear_history(user=planner, scenario=scenario, days=41).versions
    assert clear_history(user=planner, scenario=scenario, days=39).solves == {history[n].pk for n in (2, 3, 4)}
    assert (numbers(scenario), scenario.versions.get(number=5).parent.number) == ([1, 5], 1)
    assert news_of(planner, Scenario.objects.get())["revision"] > before
    assert freeze_version(user=planner, scenario=scenario).number == 6


def test_the_dialog_counts_first_and_lets_an_admin_make_it_a_rule(client, admin, scenario, history):
    client.force_login(admin)
    address = f"/scenarios/{scenario.pk}/versions/clear/"
    assert "Versions to be cleared: 3." in client.get(address, {"days": 30}).text
    assert "Nothing was cleared." in client.post(address, {"days": 0, "is_rule": "on"}, follow=True).text
    assert "Results cleared: 3." in client.post(address, {"days": 30, "is_rule": "on"}, follow=True).text
    assert client.get("/api/v1/teams/railway/clearing-rule/").json() == {"days": 30}


def once_published(user, solve):
    publish_solve(user=user, solve=solve)
    unpublish_solve(user=user, solve=solve)


NEEDS = {
    "a name": lambda user, solve: name_version(user=user, version=solve.version, name="Sent"),
    "a branch": lambda user, solve: branch_version(user=user, version=solve.version, name="Variant"),
    "a comment": lambda user, solve: start_thread(
        user=user, scenario=solve.version.scenario, kind="version", ref="3", text="Good"
    ),
    "a waiting solve that starts from it": lambda user, solve: request_solve(
        user=user, version=Version.objects.get(number=5), options=SolveOptions(), start_from=solve
    ),
    "a dossier": lambda user, solve: Dossier.objects.create(
        scenario=solve.version.scenario, outline={"title": "Plan", "today": {"solve": solve.pk, "name": "Today"}}
    ),
    "times from a file": lambda user, solve: Solve.objects.filter(pk=solve.pk).update(source="feed.zip"),
    "a publication": once_published,
}


@pytest.mark.parametrize("need", NEEDS)
def test_what_is_needed_stays_with_its_timetable(planner, scenario, history, need):
    NEEDS[need](planner, history[3])
    clear_history(user=planner, scenario=scenario, days=0)
    assert numbers(scenario) == [1, 3, 5]
    assert Solve.objects.filter(pk=history[3].pk).exists()


def test_the_rule_leaves_archived_scenarios_alone(planner, admin, scenario, history):
    clear_by_rules()
    set_clearing_rule(user=admin, team=scenario.team, days=30)
    set_archived(user=planner, scenario=scenario, archived=True)
    clear_by_rules()
    with pytest.raises(ArchivedError):
        clear_history(user=planner, scenario=scenario, days=0)
    assert numbers(scenario) == [1, 2, 3, 4, 5]
    set_archived(user=planner, scenario=scenario, archived=False)
    clear_by_rules()
    assert numbers(scenario) == [1, 5]


def test_only_pieces_that_no_document_has_are_dropped(planner, scenario, monkeypatch):
    def document_of(row):
        monkeypatch.setattr(pieces, "_read", pieces._ReadPieces())
        return type(row).objects.get(pk=row.pk).document

    def note(text):
        scenario.document = scenario.document | {"meta": {"note": text}}
        scenario.save()

    monkeypatch.setattr(pieces, "SMALLEST_IN_PIECES", 0)
    note("frozen")
    version = freeze_version(user=planner, scenario=scenario)
    note("passing")
    note("last")
    count = Piece.objects.count()
    clear_by_rules()
    assert Piece.objects.count() == count
    Scenario.objects.update(updated_at=F("updated_at") - timedelta(minutes=2))
    clear_by_rules()
    assert Piece.objects.count() == count - 1
    assert [document_of(row)["meta"]["note"] for row in (version, scenario)] == ["frozen", "last"]


def test_of_earlier_releases_versions_those_frozen_for_a_solve_count_as_automatic(planner, scenario):
    for message in ("", "Described"):
        version = freeze_version(user=planner, scenario=scenario, message=message)
        request_solve(user=planner, version=version, options=SolveOptions())
    freeze_version(user=planner, scenario=scenario)
    loader, name = MigrationLoader(None), ("scenarios", "0012_automatic_versions")
    loader.get_migration(*name).operations[0].code(loader.project_state(name).apps, None)
    assert list(Version.objects.order_by("pk").values_list("is_automatic", flat=True)) == [True, False, False]
