"""Gets a checkout into a Python that has its packages. Standard library only, and nothing goes to standard output."""

import json
import os
import platform
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from psiweb.launcher.packages import (
    CONSTRAINTS,
    ROOT,
    is_met,
    locked_versions,
    name_in,
    requirements,
    versions_in,
    why_unsupported,
)

VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
INSTALLED = VENV / "psiweb-requirements.json"
"""Written last, so a set-up that was interrupted has none."""
SITE_PACKAGES = "Lib/site-packages" if sys.platform == "win32" else "lib/python*/site-packages"
SET_UP_FAILED = 4

_PROBE = "import pip; from psiweb.launcher.bootstrap import require_supported_python; require_supported_python()"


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


def ready_python(*, for_tests: bool, compiles: bool = True) -> str:
    """This Python if it has the packages, else that of `.venv` after bringing it up to date.

    Without `compiles`, the solver is compiled when it is first needed.
    """
    wanted = requirements(for_tests=for_tests)
    in_venv = Path(sys.prefix).resolve() == VENV.resolve()
    is_our_venv = in_venv and INSTALLED.exists()
    if _venv_has(wanted) if is_our_venv else _this_python_has(wanted):
        return sys.executable
    try:
        with _one_at_a_time():
            if not _venv_has(wanted):
                _set_up(wanted, compiles=compiles)
    except (OSError, subprocess.CalledProcessError) as error:
        _say(f"Could not set up {VENV}: {error}\nMend the cause above, then run the same command again.")
        sys.exit(SET_UP_FAILED)
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from here.")
    return sys.executable if in_venv else str(PYTHON)


def require_supported_python() -> None:
    if reason := why_unsupported(sys.version_info[:2], sys.platform, platform.machine()):
        _say(reason)
        sys.exit(SET_UP_FAILED)


def _this_python_has(wanted: list[str]) -> bool:
    """Whoever filled an environment of their own has chosen its versions, so the lock file does not apply."""
    versions = versions_in(map(Path, sys.path))
    return all(is_met(requirement, versions) for requirement in wanted)


def _venv_has(wanted: list[str]) -> bool:
    versions = versions_in(VENV.glob(SITE_PACKAGES))
    is_whole = PYTHON.exists() and INSTALLED.exists() and all(is_met(requirement, versions) for requirement in wanted)
    return is_whole and not _untested_packages()


def _untested_packages() -> list[str]:
    """Those in `.venv` whose version is not the lock file's."""
    versions, locked = versions_in(VENV.glob(SITE_PACKAGES)), locked_versions()
    return [name for name, version in versions.items() if name in locked and version not in locked[name]]


def _set_up(wanted: list[str], *, compiles: bool = True) -> None:
    if not (is_usable := _venv_is_usable()):
        require_supported_python()
    _say(f"Setting psiweb up in {VENV}. This takes a few minutes, once.")
    INSTALLED.unlink(missing_ok=True)
    if not is_usable:
        _say("[1/3] Making a Python environment")
        _make_venv()
    _say("[2/3] Installing packages")
    _install([*wanted, *_untested_packages()])
    if compiles:
        _say("[3/3] Compiling the solver")
        with ThreadPoolExecutor() as side_by_side:
            list(side_by_side.map(_compile, ("warm_up", "warm_up_pesp")))
    INSTALLED.write_text(json.dumps(sorted(wanted)))


def _compile(function: str) -> None:
    _run(PYTHON, "-c", f"from solver import warm_up; warm_up.{function}()")


def _venv_is_usable() -> bool:
    """It needs pip, and must not be left over from an attempt with a Python that is not supported."""
    return PYTHON.exists() and not subprocess.run([PYTHON, "-c", _PROBE], cwd=ROOT, capture_output=True).returncode


def _make_venv() -> None:
    python = Path(getattr(sys, "_base_executable", sys.executable))
    try:
        _run(python, "-m", "venv", "--clear", VENV)
    except subprocess.CalledProcessError:
        _say("On Debian and Ubuntu, Python needs its package python3-venv for this.")
        raise


def _install(wanted: list[str]) -> None:
    """One line for each package shows progress; the rest of pip's chatter is left out, its errors are not."""
    options = ["--disable-pip-version-check", "--no-input", "--prefer-binary", "--constraint", str(CONSTRAINTS)]
    command = [str(PYTHON), "-m", "pip", "install", *options, *wanted]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, errors="replace") as pip:
        for line in pip.stdout or ():
            if line.startswith("Collecting "):
                _say(f"      fetching {name_in(line.removeprefix('Collecting '))}")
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
