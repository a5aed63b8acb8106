"""Seeded damage to JSON, text and zips. `FUZZ_ROUNDS=50` tries fifty times as much."""

import io
import json
import os
import re
import signal
import traceback
import zipfile
from contextlib import contextmanager
from copy import deepcopy

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
SLOWEST_S = 20
"""Of processor time, for input that takes milliseconds when it is whole."""

TEXTS = [
    *("", " ", "-", "0", "1", "-1", "2", "0.5", "1,5", "1e308", "1e999", "nan", "inf", "²", "٣", "9" * 20, "9" * 5000),
    *("0:00", "00:00:00", "24:00", "47:59", "47:59:59", "99:99", "999:00:00", "-1:00", "6:00–5:00", "6:00 ±9999"),
    *("00010101", "99991231", "20260230", "0001-01-01", "9999-12-31", "9999-12-31T23:59:59-23:00", "mon", "auto"),
    *('"', "\n", "\0", "\u202e", "İß𝄞", "<b>", "=1+1", "%s{0}", "..", "A", "x" * 600),
]
VALUES = [
    *(None, True, False, 0, 1, -1, 2, 0.5, 1e-9, 1e308, 59, 1440, 10**6, 2**31, 2**63, 10**400),
    *([], {}, [[]], [None], [{}], [1, 0], [0, 10**6], ["0:00", "47:59"], {"id": "A"}, {"": ""}),
    *(text for text in TEXTS if text != "\0"),
]


def mutated_json(random, document):
    """One to three values are replaced, by odd ones or by others of the document, or dropped or doubled."""
    holder = [deepcopy(document)]
    for _ in range(random.choice([1, 1, 2, 3])):
        places = list(_places(holder))
        owner, key = random.choice(places)
        alike = [other[name] for other, name in places if name == key]
        match random.choice(["odd", "odd", "odd", "alike", "alike", "drop", "double"]):
            case "drop" if owner is not holder:
                del owner[key]
            case "double" if isinstance(owner, list) and owner is not holder:
                owner.insert(key, deepcopy(owner[key]))
            case "alike":
                owner[key] = deepcopy(random.choice(alike))
            case _:
                owner[key] = deepcopy(random.choice(VALUES))
    return holder[0]


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def mutated_text(random, text):
    """The same for the cells and lines of a table, or the values in XML."""
    for _ in range(random.choice([1, 1, 2, 3])):
        is_xml = text.startswith("<?xml")
        cells = list(re.finditer(r'(?<=>)[^<]+|(?<==")[^"]*' if is_xml else r"[^,;\t\r\n]*", text))
        lines = text.splitlines(keepends=True) or [""]
        cell, line = random.choice(cells), random.randrange(len(lines))
        match random.choice(["odd", "odd", "odd", "alike", "alike", "lines"]):
            case "lines" if not is_xml:
                lines[line : line + 1] = random.choice([[], [lines[line]] * 2, [random.choice(lines)]])
                text = "".join(lines)
            case kind:
                value = random.choice(cells)[0] if kind == "alike" else random.choice(TEXTS)
                text = text[: cell.start()] + value + text[cell.end() :]
    return text


def mutated_file(random, content):
    """Mostly damage that gets past the syntax. One time in eight, bytes are changed or cut off."""
    if random.random() < 1 / 8:
        at = random.randrange(len(content))
        return content[:at] + random.choice([b"", random.randbytes(2) + content[at + 2 :]])
    if content.startswith(b"PK"):
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as whole, zipfile.ZipFile(file, "w") as damaged:
            chosen = random.choice([name for name in whole.namelist() if re.search(r"(txt|csv)$|sheet|String", name)])
            for name in whole.namelist():
                member = whole.read(name)
                damaged.writestr(name, mutated_text(random, member.decode()) if name == chosen else member)
        return file.getvalue()
    if content.startswith(b"{"):
        return json.dumps(mutated_json(random, json.loads(content))).encode()
    return mutated_text(random, content.decode()).encode()


class Crashes(dict):
    """One example for each line of ours at which something was raised that is no refusal."""

    @contextmanager
    def noting(self, example):
        def give_up(*_):
            raise TimeoutError

        before = signal.signal(signal.SIGPROF, give_up)
        signal.setitimer(signal.ITIMER_PROF, SLOWEST_S)
        try:
            yield
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [
                frame for frame in frames if "site-packages" not in frame.filename and "/lib/" not in frame.filename
            ][-1]
            self.setdefault(
                f"{last.filename}:{last.lineno} {type(error).__name__}", f"{error!s:.200} from {example!s:.300}"
            )
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, before)

    def __str__(self):
        return "\n".join(f"{place}: {example}" for place, example in self.items())
