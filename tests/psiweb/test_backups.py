"""`backup`, `restore` and the backup before an upgrade. test_server.py takes one while the product runs."""

import json
import stat
import sys
import threading
from io import StringIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection, models

from psiweb.launcher.preparation import migrate, only_launcher
from services.backups import tables
from services.scenarios.actions import create_scenario, freeze_version
from services.scenarios.models import Scenario, Version
from services.solves.models import Result
from tests.backups import rewritten, tables_in
from tests.product import Product
from tests.two_operators import TIMES, two_operators


@pytest.fixture(autouse=True)
def data_folder(transactional_db, settings, tmp_path):
    settings.DATA_FOLDER, settings.SECRET_KEY_FILE = tmp_path, tmp_path / "secret-key"
    settings.SECRET_KEY_FILE.write_text("the first key")
    return tmp_path


@pytest.fixture
def file(published, tmp_path):
    return backup(tmp_path / "backup.zip")


def backup(path):
    call_command("backup", output=path, stdout=StringIO())
    return path


def restore(path):
    call_command("restore", path, stdout=StringIO())


def test_a_restore_brings_back_exactly_what_was_there_and_keeps_what_it_replaces(
    file, planner, team, settings, tmp_path
):
    create_scenario(user=planner, team=team, document=two_operators())
    Result.objects.all().delete()
    settings.SECRET_KEY_FILE.write_text("another key")
    replaced = tables_in(backup(tmp_path / "replaced.zip"))
    restore(file)
    assert (Scenario.objects.count(), Result.objects.get().solution) == (1, TIMES)
    assert tables_in(backup(tmp_path / "again.zip")) == tables_in(file)
    assert [tables_in(kept) for kept in tmp_path.glob("backups/before-restore-*")] == [replaced]
    assert settings.SECRET_KEY_FILE.read_text() == "the first key"
    assert sys.platform == "win32" or stat.S_IMODE(file.stat().st_mode) == 0o600


def test_a_backup_sees_one_instant_and_holds_no_writer_up(planner, team, tmp_path, monkeypatch):
    def write():
        freeze_version(
            user=planner, scenario=create_scenario(user=planner, team=team, document=two_operators()), message="Late"
        )
        connection.close()

    def copy_after_a_write(archive):
        writer = threading.Thread(target=write)
        writer.start()
        writer.join()
        tables.copy_tables(archive)

    monkeypatch.setattr("services.backups.actions.copy_tables", copy_after_a_write)
    assert tables_in(backup(tmp_path / "backup.zip"))["scenarios_version"] == []
    assert Version.objects.count() == 1


def test_a_bad_backup_is_refused_and_nothing_changes(file, tmp_path):
    whole = file.read_bytes()
    with ZipFile(file) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        inside = archive.getinfo("scenarios_version.jsonl").header_offset + 150

    def with_manifest(**changes):
        return rewritten(file, {"manifest.json": json.dumps(manifest | changes)})

    without_teams = {"rows": manifest["rows"] | {"teams_team": 0}}
    cases = [
        ("not a psiweb backup", b""),
        ("not a psiweb backup", json.dumps(two_operators()).encode()),
        ("not a psiweb backup", rewritten(file, {"manifest.json": "[]"})),
        ("cut short", whole[: len(whole) // 2]),
        ("cut short", whole[:-1]),
        ("damaged", whole[:inside] + bytes([whole[inside] ^ 1]) + whole[inside + 1 :]),
        ("damaged", rewritten(file, {"solves_result.jsonl": ""})),
        ("newer release", with_manifest(format="psiweb-backup/2")),
        ("newer release.*teams.9999_later", with_manifest(migrations=[*manifest["migrations"], "teams.9999_later"])),
        (
            "does not fit",
            rewritten(file, {"teams_team.jsonl": "", "manifest.json": json.dumps(manifest | without_teams)}),
        ),
    ]
    for cause, content in cases:
        (tmp_path / "bad.zip").write_bytes(content)
        with pytest.raises(CommandError, match=f"bad.zip.*{cause}") as refusal:
            restore(tmp_path / "bad.zip")
        assert refusal.value.returncode == 2
    assert tables_in(backup(tmp_path / "after.zip")) == tables_in(file)


def test_no_restore_under_a_running_product(file):
    with only_launcher(), pytest.raises(CommandError, match="already runs"):
        restore(file)


def test_a_backup_never_overwrites_the_database():
    with pytest.raises(CommandError, match="would be lost"):
        backup(connection.settings_dict["NAME"])


def test_an_upgrade_backs_up_first_and_that_backup_can_be_restored(version, tmp_path):
    migrate()
    assert list(tmp_path.glob("backups/*")) == []
    call_command("migrate", "drafts", "0001", verbosity=0)
    migrate()
    (kept,) = tmp_path.glob("backups/before-upgrade-*")
    assert {"drafts_receipt", "scenarios_change"} & tables_in(kept, "columns").keys() == {"scenarios_change"}
    Scenario.objects.all().delete()
    restore(kept)
    assert (Version.objects.get().document, tables.has_migrations_to_apply()) == (version.document, False)


def test_the_data_of_a_newer_release_is_left_alone_until_a_restore_goes_back(file):
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE teams_later (id integer PRIMARY KEY)")
        cursor.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('teams', '9999_later', '2030-01-01')"
        )
    with pytest.raises(CommandError, match="newer release"):
        migrate()
    restore(file)
    migrate()
    assert "teams_later" not in connection.introspection.table_names()


def test_a_ruined_database_file_is_set_aside(file, tmp_path):
    product = Product(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/psiweb.sqlite3").write_text("no database " * 100)
    done = product.command("restore", file)
    assert done.returncode == 0, done.stderr
    assert next(tmp_path.glob("data/backups/damaged-*.sqlite3")).read_text().startswith("no database")


def test_nothing_is_stored_where_a_backup_would_miss_it():
    fields = [field for model in apps.get_models() for field in model._meta.fields]
    assert [field for field in fields if isinstance(field, models.FileField | models.DurationField)] == []


def test_a_backup_removes_the_hidden_copy_that_a_killed_one_of_the_first_release_left(published, tmp_path):
    (tmp_path / ".psiweb-k2x9").mkdir()
    (tmp_path / ".psiweb-k2x9" / "backup").write_bytes(b"PK half of it")
    backup(tmp_path / "backup.zip")
    assert list(tmp_path.glob(".*")) == []
