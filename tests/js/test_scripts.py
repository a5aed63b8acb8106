"""Runs the unit tests of static/js, which need Node but none of the packages in package.json."""

import subprocess
from pathlib import Path

import pytest

from tests.servers import program


@pytest.mark.parametrize("file", sorted(Path(__file__).parent.glob("*.test.js")), ids=lambda file: file.name)
def test_script(file):
    result = subprocess.run([program("node", "nodejs"), "--test", file], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
