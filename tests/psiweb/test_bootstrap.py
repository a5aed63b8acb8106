"""What `manage.py` decides before it installs anything."""

import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

from psiweb.launcher import bootstrap
from psiweb.launcher.packages import (
    CONSTRAINTS,
    NEWEST_PYTHON,
    ROOT,
    is_met,
    locked_versions,
    name_in,
    requirements,
    versions_in,
    why_unsupported,
)


def test_the_bootstrap_finds_every_requirement_where_python_does():
    versions = versions_in(map(Path, sys.path))
    for requirement in requirements(for_tests=True):
        assert is_met(requirement, versions)
        assert versions[name_in(requirement)] == metadata.version(name_in(requirement))


@pytest.mark.parametrize("requirement", ["django>=5.10", "django>=4,<5.2", "psiweb-absent>=1"])
def test_the_bootstrap_notices_what_is_missing_or_of_another_release(requirement):
    assert not is_met(requirement, {"django": "5.2.7"})


def test_the_lock_file_holds_every_requirement_within_its_bounds_and_nothing_but_versions():
    locked = locked_versions()
    for requirement in requirements(for_tests=True):
        name = name_in(requirement)
        assert all(is_met(requirement, {name: version}) for version in locked[name]), requirement
    lines = [line for line in CONSTRAINTS.read_text().splitlines() if not line.startswith("#")]
    assert len(lines) == sum(map(len, locked.values()))


@pytest.mark.parametrize(
    ("python", "platform", "machine", "said"),
    [
        ((3, 11), "linux", "x86_64", None),
        ((3, 14), "darwin", "arm64", None),
        ((3, 13), "darwin", "x86_64", None),
        ((3, 14), "darwin", "x86_64", "3.11 to 3.13. Numba has no build for Python 3.14"),
        ((3, 15), "win32", "AMD64", "3.11 to 3.14. OR-Tools has no build for Python 3.15"),
    ],
)
def test_which_pythons_are_supported(python, platform, machine, said):
    reason = why_unsupported(python, platform, machine)
    assert said in reason if said else reason is None


def test_pip_is_told_of_the_same_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"].endswith(f"<3.{NEWEST_PYTHON[1] + 1}")


@pytest.fixture
def venv(tmp_path, monkeypatch):
    """Where the bootstrap looks for `.venv`."""
    for name in ("PYTHON", "INSTALLED", "VENV"):
        monkeypatch.setattr(bootstrap, name, tmp_path / getattr(bootstrap, name).relative_to(ROOT))
    monkeypatch.setattr(bootstrap, "requirements", lambda for_tests: ["numba>=0.1", "psiweb-absent>=1"])
    return bootstrap.VENV


def test_a_python_that_is_too_new_is_refused_before_anything_is_installed(venv, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 15, 0))
        with pytest.raises(SystemExit) as refusal:
            bootstrap.ready_python(for_tests=False)
    assert (refusal.value.code, "no build for Python 3.15" in capsys.readouterr().err) == (4, True)
    assert not venv.exists()


@pytest.mark.parametrize(("numba", "set_ups"), [(max(locked_versions()["numba"]), 0), ("0.99.0", 1)])
def test_an_environment_is_set_up_again_only_if_it_strays_from_the_lock_file(venv, monkeypatch, numba, set_ups):
    packages, asked = venv / bootstrap.SITE_PACKAGES.replace("*", "3.11"), []
    for folder in (packages / f"numba-{numba}.dist-info", packages / "psiweb_absent-1.0.dist-info"):
        folder.mkdir(parents=True)
    bootstrap.PYTHON.parent.mkdir()
    bootstrap.PYTHON.touch()
    bootstrap.INSTALLED.touch()
    monkeypatch.setattr(bootstrap, "_set_up", lambda wanted, **_: asked.append(wanted))
    assert (bootstrap.ready_python(for_tests=False), len(asked)) == (str(bootstrap.PYTHON), set_ups)
