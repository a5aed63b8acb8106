"""The `psiweb` command, which `manage.py` hands over to."""

import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path

# These start without settings, database or installed apps, which saves most of a second.
FILE_COMMANDS = (
    "export_timetable",
    "import_scenario",
    "infrastructure",
    "inspect",
    "pesp",
    "repair",
    "solve",
    "verify",
    "works",
)
_PIPE_CLOSED = 141


def main() -> None:
    _print_any_name()
    try:
        _run()
        sys.stdout.flush()
    except BrokenPipeError:  # As after `| head`. Python would try the pipe once more on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(_PIPE_CLOSED)


def _print_any_name() -> None:
    """Redirected output on Windows has a code page. Letters that it lacks are escaped, as on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _run() -> None:
    # A day's timetable is a million small objects without cycles. Looking for some would double the time to check it.
    gc.set_threshold(200_000)
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name in (*FILE_COMMANDS, "test"):
        import_module(f"psiweb.management.commands.{name}").Command().run_from_argv(sys.argv)
        return

    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    from psiweb.management.files import Exit
    from psiweb.management.overview import overview

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "psiweb.settings")
    try:
        _ = settings.INSTALLED_APPS
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        sys.exit(Exit.BAD_INPUT)
    if name in ("", "-h", "--help"):
        print(overview(Path(sys.argv[0]).name))
    else:
        execute_from_command_line(sys.argv)


if __name__ == "__main__":
    main()
