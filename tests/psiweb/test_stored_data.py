"""Every release opens what every earlier one stored."""

from io import StringIO

import psycopg
import pytest
from django.apps import apps
from django.conf import global_settings
from django.core.management import call_command
from django.urls import reverse

from psiweb.pages.navigation import SCREENS
from services.backups.tables import PASSING_TABLES
from services.comments.models import Comment
from services.offers.models import PathRequest
from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import parsed
from services.solves.models import Result, Solve
from solver.check import check
from solver.model.rollout import roll_out
from tests.backups import tables_in
from tests.product import Product
from tests.servers import running_postgres
from tests.stored import AWKWARD, FOLDER, TOKEN
from tests.two_operators import OBJECTIVE, PASSWORD

RELEASES = sorted(FOLDER.glob("*.zip"), key=lambda path: [int(part) for part in path.stem.split(".")])


def our_models():
    models = [model for model in apps.get_models() if model.__module__.startswith("services.")]
    return [model for model in models if model._meta.db_table not in PASSING_TABLES]


def test_the_newest_stored_data_has_a_row_of_every_model():
    rows = tables_in(RELEASES[-1], "rows")
    empty = [model._meta.label for model in our_models() if not rows.get(model._meta.db_table)]
    assert not empty, (
        f"tests/stored/{RELEASES[-1].name} has no row of {', '.join(empty)}. Make one in tests/stored/make.py, "
        "raise the version in pyproject.toml if this one is released, and run: python -m tests.stored.make"
    )


@pytest.mark.parametrize("file", RELEASES, ids=lambda path: path.stem)
def test_it_opens_whole(file, transactional_db, client, settings, tmp_path):
    settings.DATA_FOLDER, settings.PASSWORD_HASHERS = tmp_path, global_settings.PASSWORD_HASHERS
    call_command("restore", file, stdout=StringIO())

    rows = tables_in(file, "rows")
    for model in our_models():
        assert len(list(map(str, model._default_manager.all()))) >= rows.get(model._meta.db_table, 0), model
    assert all(parsed(row.document).name for row in (*Scenario.objects.all(), *Version.objects.all()))
    assert Comment.objects.first().text == AWKWARD
    for result in Result.objects.filter(revision__gt=0):
        scenario = parsed(result.solve.version.document)
        assert check(scenario, roll_out(scenario, result.solution)).violations == ()

    published = Solve.objects.filter(published_at__isnull=False).earliest("pk")
    timetable = client.get(f"/api/v1/solves/{published.pk}/timetable/json/", HTTP_AUTHORIZATION=f"Token {TOKEN}").json()
    assert (timetable["objective"], len(timetable["trains"])) == (OBJECTIVE, 4)
    assert client.post("/accounts/login/", {"username": "planner", "password": PASSWORD}).status_code == 302
    pages = [reverse(screen.route, args=[published.version.scenario_id]) for screen in SCREENS]
    pages += [f"/scenarios/{scenario.pk}/" for scenario in Scenario.objects.filter(team__slug="railway")]
    pages.append(f"/api/v1/requests/{PathRequest.objects.get(state='agreed', scenario__team__slug='railway').pk}/")
    assert [page for page in pages if client.get(page, follow=True).status_code != 200] == []


def test_it_goes_to_postgresql_and_back_unchanged(transactional_db, settings, tmp_path):
    settings.DATA_FOLDER, settings.SECRET_KEY_FILE = tmp_path, tmp_path / "secret-key"
    before, there, back = (tmp_path / f"{name}.zip" for name in ("before", "there", "back"))
    call_command("restore", RELEASES[-1], stdout=StringIO())
    call_command("backup", output=before, stdout=StringIO())
    with running_postgres() as postgres, psycopg.connect(postgres.url, autocommit=True) as sql:
        sql.execute("CREATE TABLE somebody_elses AS SELECT 7 AS kept")
        server = Product(tmp_path)
        server.environment["DATABASE_URL"] = postgres.url
        server.add_member("replaced", team="replaced")
        for command in (["restore", before], ["backup", "-o", there]):
            done = server.command(*command)
            assert done.returncode == 0, done.stderr
        server.add_member("later", team="later")  # Its rows need ids beyond the restored ones.
        assert sql.execute("SELECT kept FROM somebody_elses").fetchall() == [(7,)]
    call_command("restore", there, stdout=StringIO())
    call_command("backup", output=back, stdout=StringIO())
    assert tables_in(before) == tables_in(there) == tables_in(back)


def test_every_releases_backup_is_restored_straight_into_postgresql(tmp_path):
    with running_postgres() as postgres, psycopg.connect(postgres.url, autocommit=True) as sql:
        server = Product(tmp_path)
        server.environment["DATABASE_URL"] = postgres.url
        for file in RELEASES:
            done = server.command("restore", file)
            assert done.returncode == 0, done.stderr
            for table in ("scenarios_version", "comparisons_study"):
                assert sql.execute(f"SELECT count(*) FROM {table}").fetchone() == (tables_in(file, "rows")[table],)
