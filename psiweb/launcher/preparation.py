"""What must hold before the product can start. Each failure says what to do about it."""

import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError
from filelock import FileLock, Timeout

from psiweb.management.files import Exit
from services.jobs.broker import broker_is_away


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
    """Make or update the tables. The lock lets `add_member` run while `start` is still setting up."""
    try:
        with FileLock(settings.DATA_FOLDER / "migrate.lock"):
            call_command("migrate", verbosity=0, interactive=False)
    except OperationalError as error:
        place = "at DATABASE_URL" if settings.DATABASE_URL else f"in {settings.DATA_FOLDER}"
        raise CommandError(f"Cannot use the database {place}: {error}", returncode=Exit.BAD_INPUT) from error
