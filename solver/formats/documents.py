"""Files as people really save them, to text and JSON; and back to disk without ever leaving half a file."""

import codecs
import json
import math
import os
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from solver.formats.replacing import replacing
from solver.model import limits
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase

Document = dict[str, Any]

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_ODD_ESCAPE = re.compile(r"\\u(?:0000|d[89a-f])", re.IGNORECASE)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def read_bytes(path: Path | str, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            refuse_oversized(os.fstat(file.fileno()).st_size, str(path), limit)
            data = file.read(limit + 1)  # A pipe has no size to go by.
    except OSError as error:
        raise BadInputError.at(str(path), phrase("cannot be read: {reason}", reason=error.strerror)) from error
    refuse_oversized(len(data), str(path), limit)
    return data


def refuse_oversized(size: int, source: str, limit: int = limits.FILE_BYTES) -> None:
    if size > limit:
        raise BadInputError.at(source, phrase("the file is larger than the limit of {limit} MB", limit=limit // 2**20))


def decode_text(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark; else what Windows saves in western Europe."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if len(data) >= 4 and (data[0:4:2] == b"\0\0") != (data[1:4:2] == b"\0\0"):
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def decode_json(data: bytes, source: str, limit: int = limits.FILE_BYTES) -> Any:
    """Parse strictly: what would be lost or could not be stored, such as a key given twice, is refused."""
    refuse_oversized(len(data), source, limit)
    text = decode_text(data).rstrip("\x1a")
    if not text.strip():
        raise BadInputError.at(source, phrase("the file is empty"))
    _refuse_sprawl(text, source)
    try:
        value = json.loads(text, object_pairs_hook=_unique_keys, parse_float=_finite, parse_constant=_finite)
    except json.JSONDecodeError as error:
        place = phrase("{source}, line {line}, column {column}", source=source, line=error.lineno, column=error.colno)
        raise BadInputError.at(place, _syntax_cause(error)) from error
    except ValueError as error:
        raise BadInputError.at(source, _value_cause(error)) from error
    if _ODD_ESCAPE.search(text) and _holds_unstorable_text(value):
        raise BadInputError.at(
            source, phrase("a text holds \\u0000 or half of a surrogate pair, which is no character")
        )
    return value


def read_json(path: Path | str, limit: int = limits.FILE_BYTES) -> Any:
    return decode_json(read_bytes(path, limit), str(path), limit)


def encode_json(document: Document) -> bytes:
    """One element of each list to a line: short enough to read, and good to compare."""

    def member(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            elements = ",\n".join(f"  {_encode(element)}" for element in value)
            return f" {json.dumps(key)}: [\n{elements}\n ]"
        return f" {json.dumps(key)}: {_encode(value)}"

    return ("{\n" + ",\n".join(member(*item) for item in document.items()) + "\n}\n").encode()


def require_writable(path: Path | str, *, keep: tuple[Path | str, ...] = ()) -> None:
    """Fail before the work rather than after it. `keep` names inputs that must not be overwritten."""
    target = Path(path)
    if target.is_dir():
        raise BadInputError.at(str(path), phrase("is a folder; name a file"))
    if not target.parent.is_dir():
        raise BadInputError.at(str(path), phrase("the folder {parent} does not exist", parent=target.parent))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise BadInputError.at(str(path), phrase("cannot be written: permission denied"))
    if target.is_file() and any(Path(other).exists() and target.samefile(other) for other in keep):
        raise BadInputError.at(str(path), phrase("is the input too, and would be lost; name another file"))


def write_bytes(path: Path | str, data: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # /dev/stdout, a pipe
            target.write_bytes(data)
            return
        with replacing(target) as stream:
            stream.write(data)
    except OSError as error:
        raise BadInputError.at(str(path), phrase("cannot be written: {reason}", reason=error.strerror)) from error


def count_values(text: str) -> int:
    """About how many a JSON text holds."""
    return text.count(",") + text.count("[") + text.count("{")


def _refuse_sprawl(text: str, source: str) -> None:
    if count_values(text) > limits.JSON_VALUES:
        raise BadInputError.at(
            source,
            phrase("the file holds more than the limit of {json_values:number} values", json_values=limits.JSON_VALUES),
        )
    signs = np.frombuffer(_STRING.sub("", text).encode("ascii", errors="ignore"), np.uint8) | 0x20  # [ becomes {
    opens = signs[(signs == ord("{")) | (signs == ord("}"))] == ord("{")
    if np.where(opens, np.int8(1), np.int8(-1)).cumsum(dtype=np.int32).max(initial=0) > limits.NESTING:
        raise BadInputError.at(
            source, phrase("lists and objects are nested deeper than the limit of {nesting}", nesting=limits.NESTING)
        )


def _unique_keys(pairs: list[tuple[str, Any]]) -> Document:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        shown = f"{key!r:.60}"
        if "id" in members:
            raise ValueError(
                phrase(
                    "the key {key} is given twice in the object with the id {id}; keep one",
                    key=shown,
                    id=f"{members['id']!r:.60}",
                )
            )
        raise ValueError(phrase("the key {key} is given twice in one object; keep one", key=shown))
    return members


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(phrase("{text} is not a finite number", text=f"{text:.30}"))
    return number


def _value_cause(error: ValueError) -> str:
    """Without Python's advice to programmers, which follows its refusal of a huge number."""
    cause, advice, _ = str(error).partition("; use sys.")
    return cause if advice else reason_of(error)


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not before:
        return phrase("this is not a JSON file")
    if not after or error.msg.startswith("Unterminated"):
        return phrase("the JSON breaks off here; the file seems to be cut short")
    if before.endswith(",") and after[0] in "]}":
        return phrase("not valid JSON: remove the comma before this bracket")
    if after[0] in "/#":
        return phrase("not valid JSON: it allows no comments; put notes in 'meta' or 'description'")
    if after[0] in "'“”„‘’":
        return phrase('not valid JSON: text stands between straight double quotes (")')
    return phrase("not valid JSON: {reason}", reason=error.msg[0].lower() + error.msg[1:].removesuffix(" at"))


def _holds_unstorable_text(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_unstorable_text, (*value, *value.values())))
    if isinstance(value, list):
        return any(map(_holds_unstorable_text, value))
    return isinstance(value, str) and _UNSTORABLE.search(value) is not None
