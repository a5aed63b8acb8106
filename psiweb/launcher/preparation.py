"""What must hold before the product can start. Each failure says what to do about it."""

import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from filelock import BaseFileLock, FileLock, Timeout

from psiweb.management.files import Exit
from services.backups.actions import keep_a_copy
from services.backups.tables import applied_migrations, has_migrations_to_apply, unknown_among
from services.disk import is_full_disk
from services.jobs.broker import broker_is_away
from solver.model.errors import BadInputError


@contextmanager
def only_launcher() -> Iterator[None]:
    lock = FileLock(settings.DATA_FOLDER / "start.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        message = f"psiweb already runs on the data in {settings.DATA_FOLDER}. Stop it, or set PSIWEB_DATA."
        raise CommandError(message, returncode=Exit.BAD_INPUT) from None
    try:
        yield
    finally:
        lock.release()


def require_free_port(host: str, port: int) -> None:
    try:
        if not 0 < port < 2**16:
            raise OSError(0, "a port is a number from 1 to 65535")
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if sys.platform != "win32":  # As the server does, or the last run's connections would be in the way.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
    except OSError as error:
        message = f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port."
        raise CommandError(message, returncode=Exit.BAD_INPUT) from error


def require_broker() -> None:
    if broker_is_away():
        raise CommandError("Redis does not answer at REDIS_URL. Start it, or unset that.", returncode=Exit.BAD_INPUT)


def migrate() -> None:
    """Make or update the tables, after backing up what they hold."""
    with migration_lock(), refusing_plainly():
        _refuse_newer_tables()
        if has_migrations_to_apply():
            if kept := keep_a_copy("before-upgrade"):
                print(f"Updating the database. It is backed up in {kept}.", file=sys.stderr, flush=True)
            call_command("migrate", verbosity=0, interactive=False)


def require_current_tables() -> None:
    with refusing_plainly():
        _refuse_newer_tables()
        if has_migrations_to_apply():
            raise BadInputError.at(f"The database {database_place()}", "is not up to date. Run `upgrade` first.")
    connection.close()


def migration_lock() -> BaseFileLock:
    """Lets `add_member` run while `start` is still setting up."""
    return FileLock(settings.DATA_FOLDER / "migrate.lock")


@contextmanager
def refusing_plainly() -> Iterator[None]:
    """Bad input and a database that cannot be used end the command with a message, not a traceback."""
    try:
        yield
    except BadInputError as error:
        raise CommandError(error, returncode=Exit.BAD_INPUT) from error
    except DatabaseError as error:
        cause = "its disk is full. Make room, and try again." if is_full_disk(error) else error
        message = f"Cannot use the database {database_place()}: {cause}"
        raise CommandError(message, returncode=Exit.BAD_INPUT) from error


def database_place() -> str:
    return "at DATABASE_URL" if settings.DATABASE_URL else f"in {settings.DATA_FOLDER}"


def _refuse_newer_tables() -> None:
    if unknown := unknown_among(applied_migrations()):
        advice = "Run that release, or `restore` the backup from before the upgrade."
        raise BadInputError.at(f"The database {database_place()}", f"is of a newer release ({unknown[0]}). {advice}")
