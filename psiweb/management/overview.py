"""What `psiweb --help` says. Django's own list puts ours last, among dozens that a planner never needs."""

from pathlib import Path
from textwrap import fill

import django
from django.core.management import find_commands, load_command_class


def overview(program: str) -> str:
    django.setup()
    names = sorted(find_commands(str(Path(__file__).parent)), key=lambda name: (name != "start", name))
    indent = max(map(len, names)) + 4
    rows = [
        fill(
            load_command_class("psiweb", name).help,
            width=80,
            initial_indent=f"  {name}".ljust(indent),
            subsequent_indent=" " * indent,
        )
        for name in names
    ]
    more = f"`{program} COMMAND --help` lists its flags, and `{program} help` Django's commands too."
    return "\n".join([f"usage: {program} COMMAND ...", "", *rows, "", more])
