from typing import Any

from django.core.management.base import BaseCommand

from psiweb.launcher.preparation import migrate


class Command(BaseCommand):
    help = "Make or update the database's tables, after backing them up. `start` does this too."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        self.stdout.write("The database is up to date.")
