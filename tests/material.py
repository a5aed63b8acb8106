"""Where the tests find their files."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.servers import missing

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def case_document(name):
    """A small scenario whose `description` works out its answer."""
    return json.loads((CASES / f"{name}.json").read_text())


def shared(relative):
    """A public data file. They are not ours to ship, so the test skips where they are missing.

    In CI a folder that is there must be whole, or a missing judge would pass unnoticed.
    """
    path = SHARED / relative
    if not path.exists():
        (missing if SHARED.exists() else pytest.skip)(f"needs the public file ../shared/{relative} beside the checkout")
    return path


def psiweb(*arguments, **keywords):
    """Run a command as a user would."""
    command = [sys.executable, "-m", "psiweb.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, **keywords)


def judge(scenario_path, timetable_path):
    """The verdict of the independent judge: exit status 0 for a timetable that keeps every rule."""
    command = [sys.executable, shared("tools/check_timetable.py"), scenario_path, timetable_path]
    return subprocess.run(command, capture_output=True, text=True)
