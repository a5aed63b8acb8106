"""Programs written for release 0.1.0 keep their imports."""

import subprocess
import sys
from importlib import import_module

import pytest

from solver.moved import NEW_NAMES
from tests.material import ROOT

DOCUMENTED = {
    "solver.solve": "solve",
    "solver.diagnose.repair": "repair",
    "solver.diagnose.remedies": "find_remedies, Remedy",
    "solver.diagnose.waits": "explain_waits",
    "solver.analysis.comparison": "Filter, compare",
    "solver.analysis.differences": "scenario_differences",
    "solver.analysis.plan": "Plan",
    "solver.formats.exports": "export, template",
    "solver.formats.imports": "survey, import_file",
    "solver.pesp.formulations": "formulate",
    "solver.pesp.instance": "Instance",
}


def test_every_import_that_its_docs_named_works_in_a_fresh_program():
    program = "\n".join(f"from {module} import {names}" for module, names in DOCUMENTED.items())
    ended = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.parametrize(("old", "new"), [*NEW_NAMES.items(), ("solver.pesp.instance", "solver.engine.pesp.instance")])
def test_an_old_name_gives_the_very_same_module(old, new):
    assert import_module(old) is import_module(new)
    assert sys.modules[new].__spec__.name == new
