"""The backup file: a zip with a manifest, and for each table its rows as lines of JSON."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from solver.formats.replacing import replacing
from solver.model.errors import BadInputError

FORMAT = "psiweb-backup/1"
MANIFEST = "manifest.json"
NEWER = "was made by a newer release of psiweb. Upgrade this installation first"

Row = Sequence[Any]


@dataclass(kw_only=True)
class Manifest:
    format: str = FORMAT
    made_at: str
    migrations: list[str]
    """As `app.name`. They say which shape the tables have."""
    secret_key: str | None
    columns: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)


@dataclass
class BackupFile:
    manifest: Manifest
    file: ZipFile

    def add_table(self, table: str, columns: list[str], rows: Iterable[Row]) -> None:
        self.manifest.columns[table], self.manifest.rows[table] = columns, 0
        with self.file.open(f"{table}.jsonl", "w", force_zip64=True) as member:
            for row in rows:
                member.write(json.dumps(row, separators=(",", ":"), default=_as_text).encode() + b"\n")
                self.manifest.rows[table] += 1

    def rows(self, table: str) -> Iterator[Row]:
        with self.file.open(f"{table}.jsonl") as member:
            yield from map(json.loads, member)


@contextmanager
def writing(path: Path, manifest: Manifest) -> Iterator[BackupFile]:
    """The file appears whole or not at all, and only its owner may read it."""
    try:
        _remove_hidden_drafts(path.resolve().parent)
        with replacing(path, mode=0o600) as stream, ZipFile(stream, "w", ZIP_DEFLATED) as file:
            yield BackupFile(manifest, file)
            file.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    except OSError as error:
        raise BadInputError.at(str(path), f"cannot be written: {error.strerror}") from error


@contextmanager
def reading(path: Path) -> Iterator[BackupFile]:
    """Reads the whole file through before it yields, so damage shows before anything is replaced."""
    try:
        stream = path.open("rb")
    except OSError as error:
        raise BadInputError.at(str(path), f"cannot be read: {error.strerror}") from error
    with stream:
        is_zip = stream.read(2) == b"PK"
        try:
            file = ZipFile(stream)
            archive = BackupFile(_manifest_of(file, path), file)
            _require_whole(archive)
        except BadInputError:
            raise
        except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError) as error:
            cause = "is damaged or cut short" if is_zip else "is not a psiweb backup"
            raise BadInputError.at(str(path), cause) from error
        yield archive


def _remove_hidden_drafts(folder: Path) -> None:
    """Release 0.1.0 left one behind whenever a backup was killed. They hold secrets, and nobody sees them."""
    for draft in folder.glob(".psiweb-*/backup"):
        with suppress(OSError):
            draft.unlink()
            draft.parent.rmdir()


def _manifest_of(file: ZipFile, path: Path) -> Manifest:
    document = json.loads(file.read(MANIFEST)) if MANIFEST in file.namelist() else None
    kind = str(document.get("format")) if isinstance(document, dict) else ""
    if not document or not kind.startswith("psiweb-backup/"):
        raise BadInputError.at(str(path), "is not a psiweb backup")
    if kind != FORMAT:
        raise BadInputError.at(str(path), NEWER)
    return Manifest(**document)


def _require_whole(archive: BackupFile) -> None:
    """The zip checks each member's CRC as it is read."""
    manifest = archive.manifest
    if not manifest.migrations or set(manifest.rows) != set(manifest.columns):
        raise ValueError("the manifest is incomplete")
    for table, count in dict(manifest.rows).items():
        if sum(len(row) == len(manifest.columns[table]) for row in archive.rows(table)) != count:
            raise ValueError(f"rows of {table} are missing")


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, datetime):  # SQLite keeps UTC without saying so.
        return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
    return str(value)
