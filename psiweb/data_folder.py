"""The folder that holds an installation's database, secret key and lock."""

import os
import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

KEY_FILE = "secret-key"


def data_folder() -> Path:
    folder = Path(os.environ.get("PSIWEB_DATA") or user_data_path("psiweb", appauthor=False)).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"PSIWEB_DATA: cannot make the folder {folder}: {error.strerror}.") from error
    if not os.access(folder, os.W_OK):
        raise ImproperlyConfigured(f"PSIWEB_DATA: this user may not write to {folder}.")
    return folder


def secret_key(folder: Path) -> str:
    """Made on first use. Processes that start together must agree on it, hence the lock."""
    path = folder / KEY_FILE
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(48))
        return path.read_text().strip()
