import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from django.core.management.base import BaseCommand

from psiweb.management.files import Exit

CHECKOUT = Path(__file__).resolve().parents[3]
MOST_PROCESSES = 4


class Command(BaseCommand):
    help = "Run the tests. All arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> None:
        if not ((CHECKOUT / "manage.py").exists() and find_spec("pytest")):
            self.stderr.write("The tests come with the source. In a checkout, run: python3 manage.py test")
            sys.exit(Exit.BAD_INPUT)
        from solver.warm_up import warm_up

        warm_up()  # Once here, or every test process would compile the same kernels.
        # Files stay together, so that each one's servers start once. A later `-n 0` wins over this.
        parallel = ["-n", "logical", f"--maxprocesses={MOST_PROCESSES}", "--dist=loadfile"]
        folder = Path.cwd() if Path.cwd().is_relative_to(CHECKOUT) else CHECKOUT
        environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        command = [sys.executable, "-m", "pytest", *parallel, *argv[2:]]
        sys.exit(subprocess.call(command, cwd=folder, env=environment))
