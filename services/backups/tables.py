"""Reads and replaces the database's tables. It asks the database which there are, so it misses none of any release."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, Model

from services.backups.archive import BackupFile, Row

PASSING_APPS = ("axes", "sessions")
PASSING_TABLES = ("comparisons_reply", "django_migrations", "django_session", "drafts_visit", "jobs_worker")
"""Who is signed in, locked out or at work just now: none of it is true after a restore. Nor do downloads wait."""

_DJANGOS_TABLES = ("django_content_type", "django_migrations", "django_session")
_WRITTEN_AS_TEXT = ("BinaryField", "DateField", "DateTimeField", "DecimalField", "TimeField", "UUIDField")
_ROWS_AT_ONCE = 20

quoted = connection.ops.quote_name


def applied_migrations() -> list[str]:
    applied = MigrationRecorder(connection).applied_migrations()
    return sorted(f"{app}.{name}" for app, name in applied if app not in PASSING_APPS)


def unknown_among(migrations: list[str]) -> list[str]:
    """Those that only a newer release has."""
    on_disk = MigrationLoader(None).disk_migrations
    known = {*on_disk, *(replaced for migration in on_disk.values() for replaced in migration.replaces)}
    return sorted(set(map(str, migrations)) - {f"{app}.{name}" for app, name in known})


def has_migrations_to_apply() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def snapshot() -> Iterator[None]:
    """All reads see one instant, and hold no writer up. On SQLite `atomic` would take the write lock."""
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def copy_tables(archive: BackupFile) -> None:
    for table in _our_tables():
        if table not in PASSING_TABLES and table.partition("_")[0] not in PASSING_APPS:
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT * FROM {quoted(table)} LIMIT 0")
                columns = sorted(column[0] for column in cursor.description)
                key = connection.introspection.get_primary_key_column(cursor, table)
            archive.add_table(table, columns, _rows(table, columns, key or columns[0]))


def replace_tables(archive: BackupFile) -> None:
    """Build the tables as they were at the backup, fill them, and migrate them to today: all of it, or nothing."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        with connection.cursor() as cursor:
            for table in _our_tables():
                cursor.execute(f"DROP TABLE {quoted(table)}" + ("" if connection.vendor == "sqlite" else " CASCADE"))
        models = _build_tables(archive.manifest.migrations)
        if absent := set(models) - set(archive.manifest.rows) - set(PASSING_TABLES):
            raise ValueError(f"the table {min(absent)} is missing")
        for table in archive.manifest.rows:
            _fill(models[table], archive)
        connection.check_constraints()
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
        executor = MigrationExecutor(connection, _as_if_committed)
        executor.migrate(executor.loader.graph.leaf_nodes())


def _our_tables() -> list[str]:
    """A PostgreSQL database may hold other people's tables too."""
    prefixes = tuple(f"{app}_" for app, _ in MigrationRecorder(connection).applied_migrations())
    names = connection.introspection.table_names()
    return [name for name in names if name.startswith(prefixes) or name in _DJANGOS_TABLES]


def _rows(table: str, columns: list[str], key: str) -> Iterator[Row]:
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(map(quoted, columns))} FROM {quoted(table)} ORDER BY {quoted(key)}")
        while rows := cursor.fetchmany(_ROWS_AT_ONCE):
            yield from rows


def _build_tables(migrations: list[str]) -> dict[str, type[Model]]:
    """The models as these migrations leave them, by their tables."""
    executor = MigrationExecutor(connection, _as_if_committed)
    graph = executor.loader.graph
    wanted = {node for node in graph.nodes if ".".join(node) in migrations}
    # In the graph's own order, which puts each after those that it needs.
    order = dict.fromkeys(node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf) if node in wanted)
    state = executor.migrate(list(order), plan=[(graph.nodes[node], False) for node in order])
    return {model._meta.db_table: model for model in state.apps.get_models(include_auto_created=True)}


def _as_if_committed(event: str, *_: Any) -> None:
    """On PostgreSQL a migration can leave checks pending, or keys no longer deferred, until its transaction ends."""
    if event == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _fill(model: type[Model], archive: BackupFile) -> None:
    """By plain SQL: saving a model would stamp it with the time of the restore."""
    table = model._meta.db_table
    columns = archive.manifest.columns[table]
    by_column = {field.column: field for field in model._meta.local_fields}
    fields = [by_column[column] for column in columns]
    places = ", ".join(["%s"] * len(columns))
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quoted(table)}")  # A migration may have put rows in.
        cursor.executemany(
            f"INSERT INTO {quoted(table)} ({', '.join(map(quoted, columns))}) VALUES ({places})",
            (list(map(_for_database, fields, row)) for row in archive.rows(table)),  # type: ignore[arg-type]
        )


def _for_database(field: "Field[Any, Any]", value: Any) -> Any:
    if value is not None and field.get_internal_type() in _WRITTEN_AS_TEXT:
        return field.get_db_prep_save(field.to_python(value), connection)
    return value
