"""Which Pythons and which packages psiweb runs on. Standard library only, since this runs before any is installed."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONSTRAINTS = ROOT / "constraints.txt"
OLDEST_PYTHON, NEWEST_PYTHON, NEWEST_PYTHON_ON_INTEL_MAC = (3, 11), (3, 14), (3, 13)

Versions = Mapping[str, str]
"""Each package's version, by its normalised name."""

_NAME = re.compile(r"[\w.-]+")
_BOUND = re.compile(r"(>=|<)\s*([\d.]+)")
_PIN = re.compile(r"^([\w.-]+)==([^\s;]+)", re.MULTILINE)


def why_unsupported(python: tuple[int, int], platform: str, machine: str) -> str | None:
    """Without this, pip would spend minutes before it fails with a message about something else."""
    is_intel_mac = (platform, machine) == ("darwin", "x86_64")
    newest = NEWEST_PYTHON_ON_INTEL_MAC if is_intel_mac else NEWEST_PYTHON
    if OLDEST_PYTHON <= python <= newest:
        return None
    this, first, last = (".".join(map(str, version)) for version in (python, OLDEST_PYTHON, newest))
    package = "Numba" if is_intel_mac else "OR-Tools"
    cause = f" {package} has no build for Python {this} on this system." if python > newest else ""
    return f"psiweb needs Python {first} to {last}.{cause}\nInstall Python {last}, and run manage.py with that."


def requirements(*, for_tests: bool) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [*project["dependencies"], *(project["optional-dependencies"]["dev"] if for_tests else ())]


def versions_in(folders: Iterable[Path]) -> Versions:
    """Read from the names of the `.dist-info` folders, which is quick enough for every command. The first counts."""
    versions: dict[str, str] = {}
    for folder in folders:
        for record in folder.glob("*.dist-info"):
            name, _, version = record.stem.rpartition("-")
            versions.setdefault(name_in(name or version), version)
    return versions


def is_met(requirement: str, versions: Versions) -> bool:
    """Understands what pyproject.toml uses: a name with `>=` and `<` bounds."""
    if (version := versions.get(name_in(requirement))) is None:
        return False
    return all((_release(version) >= _release(bound)) == (sign == ">=") for sign, bound in _BOUND.findall(requirement))


def locked_versions() -> dict[str, set[str]]:
    """A package has several where platforms differ. pip picks among them."""
    locked = defaultdict(set)
    for name, version in _PIN.findall(CONSTRAINTS.read_text(encoding="utf-8")):
        locked[name_in(name)].add(version)
    return dict(locked)


def name_in(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", _NAME.findall(requirement)[0]).lower()


def _release(version: str) -> tuple[int, ...]:
    return (*map(int, re.findall(r"\d+", version)), 0, 0, 0)[:3]
