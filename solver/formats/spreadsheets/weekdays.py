"""Days of operation as timetables write them, in English, German, French and Italian."""

import re

from solver.model.days import EVERY_DAY, Days

_NAMES = (
    "1 mo mon monday montag lu lun lundi lunedì",
    "2 tu tue tues tuesday di dienstag ma mar mardi martedì",
    "3 we wed wednesday mi mittwoch me mer mercredi mercoledì",
    "4 th thu thur thurs thursday do donnerstag je jeu jeudi gio giovedì",
    "5 fr fri friday freitag ve ven vendredi venerdì",
    "6 sa sat saturday samstag sam samedi sab sabato",
    "7 su sun sunday so sonntag dim dimanche dom domenica",
)
_BITS = {name: bit for bit, names in enumerate(_NAMES) for name in names.split()}
_WORDS = dict.fromkeys(("daily", "all", "täglich", "tgl", "quotidien", "giornaliero"), EVERY_DAY)
_WORDS |= {"weekdays": 0b001_1111, "weekend": 0b110_0000, "weekends": 0b110_0000}


def parse_days(text: str) -> Days:
    """`Mon–Fri`, `Sa, So`, `1-5` or `daily`. Raises `ValueError` with the cause."""
    days = 0
    for part in re.findall(
        r"[^\s,;+/&]+", re.sub(r"\s*[-–—]\s*| to | bis ", "-", text[:200].casefold().replace(".", ""))
    ):
        first, _, last = part.partition("-")
        if part in _WORDS:
            days |= _WORDS[part]
        elif first in _BITS and (last or first) in _BITS:
            length = (_BITS[last or first] - _BITS[first]) % 7 + 1
            days |= sum(1 << (_BITS[first] + step) % 7 for step in range(length))
        else:
            days = 0
            break
    if not days:
        raise ValueError(f"'{text:.40}' names no days; write them as Mon–Fri, or Sat, Sun")
    return days
