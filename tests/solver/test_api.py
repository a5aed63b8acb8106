"""The Python API, as docs/programmers/python.md shows it."""

import re
import subprocess
import sys

import solver
from tests.material import ROOT, case_document

PAGE = (ROOT / "docs/programmers/python.md").read_text()


def test_the_example_prints_what_the_page_says(tmp_path, monkeypatch, capsys):
    code, printed = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out == printed
    assert len(solver.read_timetable("timetable.json").trains) == 2


def test_a_scenario_that_does_not_fit_gives_its_conflicts():
    timetable = solver.find_timetable(solver.parse_scenario(case_document("no-loop")))
    assert (timetable.status, timetable.trains, len(timetable.conflicts)) == (solver.Status.INFEASIBLE, None, 1)


def test_every_name_exists_and_is_documented():
    assert [name for name in solver.__all__ if getattr(solver, name).__name__ != name or f"`{name}" not in PAGE] == []


def test_reading_loads_no_engine_and_no_django():
    code = "import sys; from solver import read_scenario; print({'django', 'numba', 'ortools'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"
