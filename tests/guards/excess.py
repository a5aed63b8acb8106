"""Files past each limit. Run as a module, it reads them all under a cap on memory and time, and prints the outcomes."""

import gzip
import io
import json
import resource
import signal
import sys
import tempfile
import zipfile
from pathlib import Path

import psutil

from solver.formats.exports import template
from solver.formats.imports import import_file
from solver.formats.pesp import read_pesp
from solver.formats.timetable import read_timetable
from solver.model.errors import BadInputError
from tests.feeds import feed, zipped
from tests.two_operators import two_operators

MB = 2**20
MEMORY_BYTES = 400 * MB
"""On top of what the process has before it reads."""
PROCESSOR_S = 10
TRIP = {"s1": "A 6:00, B 6:05"}
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
)


def scenario(**run):
    document = two_operators()
    return json.dumps(document | {"runs": [document["runs"][0] | run], "connections": []}).encode()


def workbook(sheet):
    with zipfile.ZipFile(io.BytesIO(template("table", "xlsx").content)) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    return zipped(parts | {"xl/worksheets/sheet1.xml": sheet}, name="{}")


def zip_of_zips(depth):
    content = b"{}"
    for _ in range(depth):
        content = zipped({"inner": content.decode("latin-1")}, name="{}.zip", encoding="latin-1")
    return content


def frequencies(rows):
    return feed(TRIP, frequencies="trip_id,start_time,end_time,headway_secs\n" + "s1,00:00:00,47:00:00,1\n" * rows)


# The reader, the file (a number stands for so many zero bytes), and words of the refusal.
CASES = {
    "a large upload": (import_file, lambda: 257 * MB, "256 MB"),
    "a large timetable": (read_timetable, lambda: 257 * MB, "256 MB"),
    "a large PESP": (read_pesp, lambda: 65 * MB, "64 MB"),
    "a large scenario": (import_file, lambda: b'{"runs": []' + b" " * 64 * MB + b"}", "64 MB"),
    "deep JSON": (import_file, lambda: b'{"runs":' + b"[" * MB, "nested deeper"),
    "a deep timetable": (read_timetable, lambda: b'{"trains":' * 100_000, "nested deeper"),
    "many values": (import_file, lambda: b'{"runs":[' + b"[]," * 9_000_000 + b"[]]}", "16,000,000 values"),
    "many nodes": (import_file, lambda: json.dumps(two_operators() | {"nodes": [0] * MB}).encode(), "20,000"),
    "many trains": (import_file, lambda: scenario(repeat=10**9), "repeat"),
    "a long number": (import_file, lambda: b'{"runs":' + b"9" * MB + b"}", "4300 digits"),
    "a zip that swells": (import_file, lambda: feed(TRIP, shapes=" " * 20 * MB), "unpacked"),
    "a zip of many files": (import_file, lambda: zipped(dict.fromkeys(range(5001), "")), "5,000 files"),
    "zips within zips": (import_file, lambda: zip_of_zips(20), "another archive"),
    "a feed of one line": (import_file, lambda: feed(TRIP, stop_times="x" * 7 * MB), "stop_times"),
    "a feed of endless trains": (import_file, lambda: frequencies(1000), "200,000"),
    "a CSV of many cells": (import_file, lambda: b"a;" * 10_000_001, "10,000,000 cells"),
    "a CSV of many old Mac lines": (import_file, lambda: b"a\r" * 10_000_001, "10,000,000 cells"),
    "a PESP of one line": (read_pesp, lambda: b"10;" * 20 * MB, "100,000 characters"),
    "a timetable of faults": (read_timetable, lambda: b'{"trains":[' + b"{}," * MB + b"{}]}", "is missing"),
    "a feed of one long trip": (import_file, lambda: feed({"s1": ", ".join(["A 6:00, B 6:00"] * 10_000)}), "1,000"),
    "a workbook of far rows": (import_file, lambda: workbook(SHEET.format('<row r="2000000000"/>')), "1,048,576 rows"),
    "a workbook of wide rows": (import_file, lambda: workbook(SHEET.format('<row><c r="XFD1"/></row>' * 700)), "cells"),
    "a workbook with entities": (
        import_file,
        lambda: workbook(f'<!DOCTYPE x [<!ENTITY e0 "lol">{ENTITIES}]>' + SHEET.format("&e9;")),
        "damaged",
    ),
    "a gzip that swells": (read_pesp, lambda: gzip.compress(bytes(MB)) * 2000, "64 MB"),
    "a PESP of many events": (read_pesp, lambda: b"0;999999999;60\n", "250,000"),
}


def cap_memory(process):
    """Linux only."""
    limit = process.memory_info().vms + MEMORY_BYTES
    process.rlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))


def outcome(read, make, path):
    with path.open("wb") as file:
        file.truncate(content) if isinstance(content := make(), int) else file.write(content)
    del content
    signal.setitimer(signal.ITIMER_PROF, PROCESSOR_S)  # Its signal ends the process.
    try:
        read(path)
    except BadInputError as error:
        return str(error)[:300]
    except MemoryError:
        return "It ran out of memory."
    return "It was taken."


if __name__ == "__main__":
    cap_memory(psutil.Process())
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or CASES:
            print(json.dumps([name, outcome(*CASES[name][:2], Path(folder, "file"))]), flush=True)
