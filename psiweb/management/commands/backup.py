from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import connection

from psiweb.launcher.preparation import database_place, refusing_plainly
from services.backups.actions import back_up
from services.backups.tables import applied_migrations
from solver.formats.documents import require_writable
from solver.model.errors import BadInputError


class Command(BaseCommand):
    help = "Write all data to one file. psiweb may go on running meanwhile."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE", help="the zip file to write")

    def handle(self, *args: Any, output: Path, **options: Any) -> None:
        with refusing_plainly():
            require_writable(output, keep=(connection.settings_dict["NAME"], settings.SECRET_KEY_FILE))
            if output.exists() and not output.is_file():
                raise BadInputError.at(str(output), "is a device or a pipe; name a file")
            if not applied_migrations():
                raise BadInputError.at(f"The database {database_place()}", "holds no data to back up")
            rows = sum(back_up(output).rows.values())
        self.stdout.write(f"Wrote {rows:,} rows to {output}. Keep it safe: it holds every team's plans, and secrets.")
