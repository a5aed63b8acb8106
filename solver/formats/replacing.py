"""Writes a file so that it appears whole or not at all, and so that a killed writer leaves no half of it behind."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_OPEN_FILES = Path("/proc/self/fd")


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once the block ends without an error.

    On Linux the draft has no name until it is whole. Elsewhere it is a visible `.partial` file, and if its writer is
    killed, the next one to write into that folder removes it.
    """
    target = path.resolve()
    _remove_abandoned_drafts(target.parent)
    draft = target.with_name(f"psiweb-{os.getpid()}-{secrets.token_hex(4)}.partial")
    nameless = _open_nameless(target.parent, mode)
    try:
        with nameless or open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless:  # Python follows the link in /proc only if it is given a `src_dir_fd`, whichever that is.
                os.link(_OPEN_FILES / str(stream.fileno()), draft, src_dir_fd=stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _open_nameless(folder: Path, mode: int) -> BinaryIO | None:
    """None where the system or the folder's file system cannot."""
    if hasattr(os, "O_TMPFILE") and _OPEN_FILES.is_dir():
        with suppress(OSError):
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, mode), "wb")
    return None


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob("psiweb-[0-9]*-????????.partial"):
        import psutil  # Seldom needed, and every file command would pay for loading it.

        with suppress(OSError, OverflowError, ValueError):
            if not psutil.pid_exists(int(draft.name.split("-")[1])):
                draft.unlink()
