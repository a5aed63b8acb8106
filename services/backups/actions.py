from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DatabaseError, DataError, IntegrityError, OperationalError, connection
from django.utils import timezone

from services.backups.archive import NEWER, BackupFile, Manifest, reading, writing
from services.backups.tables import applied_migrations, copy_tables, replace_tables, snapshot, unknown_among
from services.jobs.actions import hand_back
from services.jobs.models import State, jobs_where
from services.jobs.selectors import living_workers
from solver.model.errors import BadInputError

COPIES_KEPT = 5
"""Of those made unasked, for each occasion."""


def back_up(path: Path) -> Manifest:
    """Safe while the product runs: the file holds the data as it was at one instant."""
    key_file: Path = settings.SECRET_KEY_FILE
    with snapshot():
        manifest = Manifest(
            made_at=timezone.now().isoformat(timespec="seconds"),
            migrations=applied_migrations(),
            secret_key=key_file.read_text().strip() if key_file.exists() else None,
        )
        with writing(path, manifest) as archive:
            copy_tables(archive)
    return manifest


def keep_a_copy(occasion: str) -> Path | None:
    """Back up into the data folder before a step that cannot be taken back. None if there is no data yet."""
    if not applied_migrations():
        return None
    path = _kept_path(occasion, ".zip")
    back_up(path)
    for older in sorted(path.parent.glob(f"{occasion}-*.zip"))[:-COPIES_KEPT]:
        older.unlink()
    return path


def restore(path: Path) -> tuple[Manifest, Path | None]:
    """Replace all data by a backup's. Gives its manifest, and where the data that it replaced is kept."""
    with reading(path) as archive:
        if unknown := unknown_among(archive.manifest.migrations):
            raise BadInputError.at(str(path), f"{NEWER}; it lacks the migration {unknown[0]}")
        kept = _set_present_data_aside()
        _replace_data(archive, path)
    for job in jobs_where(state=State.RUNNING):
        hand_back(job, worker_lost=False)
    return archive.manifest, kept


def _set_present_data_aside() -> Path | None:
    try:
        if "jobs_worker" in connection.introspection.table_names() and (workers := living_workers()):
            raise BadInputError.at(str(workers[0]), "still runs. Stop every web process and worker, then restore")
        return keep_a_copy("before-restore")
    except DatabaseError as error:
        if connection.vendor != "sqlite" or isinstance(error, OperationalError):
            raise
    # SQLite cannot read its own file, which is a good reason to restore.
    connection.close()
    kept = _kept_path("damaged", ".sqlite3")
    for suffix in ("", "-wal", "-shm"):
        if (part := Path(f"{connection.settings_dict['NAME']}{suffix}")).exists():
            part.replace(f"{kept}{suffix}")
    return kept


def _replace_data(archive: BackupFile, path: Path) -> None:
    try:
        replace_tables(archive)
    except (DataError, IntegrityError, LookupError, ValidationError, ValueError) as error:
        raise BadInputError.at(str(path), f"holds data that does not fit together: {error}") from error
    if key := archive.manifest.secret_key:
        settings.SECRET_KEY_FILE.touch(mode=0o600)
        settings.SECRET_KEY_FILE.write_text(key)


def _kept_path(occasion: str, suffix: str) -> Path:
    folder: Path = settings.DATA_FOLDER / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder / f"{occasion}-{timezone.now():%Y%m%dT%H%M%S.%f}Z{suffix}"
