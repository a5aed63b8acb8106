from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from psiweb.launcher.preparation import migration_lock, only_launcher, refusing_plainly
from services.backups.actions import restore


class Command(BaseCommand):
    help = "Replace all data by that of a backup, from either database and any earlier release. Stop psiweb first."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a file that `backup` wrote")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with only_launcher(), migration_lock(), refusing_plainly():
            manifest, kept = restore(file)
        self.stdout.write(f"Restored the data of {manifest.made_at}: {sum(manifest.rows.values()):,} rows.")
        if kept:
            self.stdout.write(f"What was here before is kept in {kept}.")
