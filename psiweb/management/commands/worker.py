from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.module_loading import import_string

from psiweb.launcher.children import leave_with_parent
from psiweb.management.files import stop_on_interrupt
from services.jobs.models import job_kinds
from services.jobs.shift import Shift
from solver.warm_up import warm_up


class Command(BaseCommand):
    help = "Run one worker, which takes solves and other jobs one at a time. `start` runs one too."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--child", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, child: bool, **options: Any) -> None:
        with stop_on_interrupt() as leaving:
            if child:
                leave_with_parent(leaving.set)
            # Loading and compiling happen now, not during somebody's first solve.
            for kind in job_kinds():
                import_string(kind.runner)
            warm_up()
            Shift(leaving).work()
