"""Gets a checkout into a Python that has its packages. Standard library only, and nothing goes to standard output."""

import json
import os
import re
import signal
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
INSTALLED = VENV / "psiweb-requirements.json"
SET_UP_FAILED = 4

_NAME = re.compile(r"[\w.-]+")
_BOUND = re.compile(r"(>=|<)\s*([\d.]+)")


def enter_environment(*, for_tests: bool) -> None:
    """Return if this Python will do. Otherwise the same command goes on in `.venv`."""
    python = ready_python(for_tests=for_tests)
    if python == sys.executable:
        return
    command = [python, str(ROOT / "manage.py"), *sys.argv[1:]]
    if sys.platform == "win32":  # There, exec would hand the prompt back while the command still runs.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(python, command)


def ready_python(*, for_tests: bool) -> str:
    """This Python if it has the packages, else that of `.venv` after bringing it up to date."""
    wanted = requirements(for_tests=for_tests)
    in_venv = Path(sys.prefix).resolve() == VENV.resolve()
    if (in_venv and _venv_has(wanted)) or all(map(is_met, wanted)):
        return sys.executable
    try:
        with _one_at_a_time():
            if not _venv_has(wanted):
                _set_up(wanted)
    except (OSError, subprocess.CalledProcessError) as error:
        _say(f"Could not set up {VENV}: {error}\nMend the cause above, then run the same command again.")
        sys.exit(SET_UP_FAILED)
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from here.")
    return sys.executable if in_venv else str(PYTHON)


def requirements(*, for_tests: bool) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [*project["dependencies"], *(project["optional-dependencies"]["dev"] if for_tests else ())]


def is_met(requirement: str) -> bool:
    """Understands what pyproject.toml uses: a name with `>=` and `<` bounds."""
    try:
        installed = _release(metadata.version(_NAME.findall(requirement)[0]))
    except metadata.PackageNotFoundError:
        return False
    return all((installed >= _release(bound)) == (sign == ">=") for sign, bound in _BOUND.findall(requirement))


def _release(version: str) -> tuple[int, ...]:
    return (*map(int, re.findall(r"\d+", version)), 0, 0, 0)[:3]


def _venv_has(wanted: list[str]) -> bool:
    return PYTHON.exists() and set(wanted) <= set(_installed())


def _installed() -> list[str]:
    try:
        return list(json.loads(INSTALLED.read_text()))
    except (OSError, ValueError):
        return []


def _set_up(wanted: list[str]) -> None:
    _say(f"Setting psiweb up in {VENV}. This takes a few minutes, once.")
    if not _has_pip():
        _say("[1/3] Making a Python environment")
        _make_venv()
    still_asked_for = set(_installed()) & set(requirements(for_tests=True))
    _say("[2/3] Installing packages")
    _install(wanted)
    _say("[3/3] Compiling the solver")
    _run(PYTHON, "-c", "from solver import warm_up as w; w.warm_up(); w.warm_up_pesp()")
    INSTALLED.write_text(json.dumps(sorted(still_asked_for | set(wanted))))


def _has_pip() -> bool:
    return PYTHON.exists() and not subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode


def _make_venv() -> None:
    INSTALLED.unlink(missing_ok=True)
    python = Path(getattr(sys, "_base_executable", sys.executable))
    try:
        _run(python, "-m", "venv", "--clear", VENV)
    except subprocess.CalledProcessError:
        _say("On Debian and Ubuntu, Python needs its package python3-venv for this.")
        raise


def _install(wanted: list[str]) -> None:
    """One line for each package shows progress; the rest of pip's chatter is left out, its errors are not."""
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-input", *wanted]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as pip:
        for line in pip.stdout or ():
            if line.startswith("Collecting "):
                _say(f"      fetching {_NAME.findall(line)[1]}")
            elif line.startswith("Installing collected"):
                _say(f"      unpacking {line.count(',') + 1} packages")
    if pip.returncode:
        raise subprocess.CalledProcessError(pip.returncode, "pip install")


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Two commands started together must not install into one folder at once."""
    with (ROOT / "manage.py").open() as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _run(*command: str | Path) -> None:
    subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=True)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
