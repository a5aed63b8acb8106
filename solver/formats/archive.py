"""A zip or a folder, as files by name. Sizes are checked before anything is unpacked."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import IO

from solver.model.errors import BadInputError
from solver.text.message import phrase

UPLOAD_BYTES = 256 * 2**20
UNPACKED_BYTES = 2 * 2**30
_MEMBERS = 5_000
_RATIO = 150
"""Real feeds and workbooks shrink to a twentieth or so."""
_HARMLESS_BYTES = 8 * 2**20
_DAMAGE = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, NotImplementedError, OSError, UnicodeDecodeError)


class Archive:
    """`sizes` lists the files by path, without what macOS adds to a zip."""

    def __init__(self, content: bytes | Path, source: str) -> None:
        self.source = source
        self._content = content
        self._zip: zipfile.ZipFile | None = None
        try:
            if isinstance(content, Path):
                files = [path for pattern in ("*", "*/*") for path in content.glob(pattern) if path.is_file()]
                sizes = {path.relative_to(content).as_posix(): path.stat().st_size for path in files}
            else:
                sizes = self._open_zip(content)
        except BadInputError:
            raise
        except (*_DAMAGE, ValueError) as error:
            raise BadInputError.at(
                source, phrase("the zip is damaged or cut short; download or save it again")
            ) from error
        self.sizes = {
            name: size
            for name, size in sorted(sizes.items())
            if "__MACOSX" not in name and not _path(name).name.startswith(".")
        }

    def _open_zip(self, content: bytes) -> dict[str, int]:
        if content.count(b"PK\x01\x02") > _MEMBERS:
            raise BadInputError.at(
                self.source, phrase("the zip holds more than the limit of {members:number} files", members=_MEMBERS)
            )
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        if any(member.flag_bits & 1 for member in members):
            raise BadInputError.at(self.source, phrase("the zip is protected by a password; save it without one"))
        # zipfile never reads past the size that a member declares.
        size = sum(member.file_size for member in members)
        limit = min(UNPACKED_BYTES, max(_HARMLESS_BYTES, _RATIO * len(content)))
        if size > limit:
            cause = phrase(
                "unpacked it takes {size:number} MB; the limit for a zip of its size is {limit:number} MB",
                size=size // 2**20,
                limit=limit // 2**20,
            )
            raise BadInputError.at(self.source, cause)
        return {member.filename: member.file_size for member in members}

    def tables(self) -> dict[str, dict[str, str]]:
        """For each folder, the paths of its .txt and .csv files by their lower-case stems."""
        folders: dict[str, dict[str, str]] = {}
        for name in self.sizes:
            path = _path(name)
            if path.suffix.lower() in (".txt", ".csv"):
                folders.setdefault(str(path.parent), {})[path.stem.lower()] = name
        return folders

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        try:
            if self._zip:
                with self._zip.open(name) as member:
                    yield member
            elif isinstance(self._content, Path):
                with (self._content / name).open("rb") as file:
                    yield file
        except _DAMAGE as error:
            raise BadInputError.at(
                f"{self.source}, {name}", phrase("is damaged and cannot be read: {error}", error=error)
            ) from error

    def read(self, name: str, limit: int) -> bytes:
        if self.sizes[name] > limit:
            raise BadInputError.at(
                f"{self.source}, {name}", phrase("is larger than the limit of {limit} MB", limit=limit // 2**20)
            )
        with self.open(name) as file:
            return file.read()


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))
