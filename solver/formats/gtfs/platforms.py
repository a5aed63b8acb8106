"""Which platform of its station each of a feed's stops is."""

import re
from collections.abc import Collection, Mapping
from itertools import takewhile
from typing import NamedTuple

_IN_STOP_ID = re.compile(r"(?:\d+:\d+|(?:[^:]*:){3,}[^:]*):([^:]{1,8})")
"""Swiss ids such as 8502204:0:3, and those of the European standard IFOPT, end in the platform."""
_SECTORS = re.compile(r"(\d+) ?([A-H](?:-?[A-H])*)")
_LONGEST_ID = 40


class ListedStop(NamedTuple):
    name: str
    lat: str
    lon: str
    parent: str
    platform_code: str


def platform_ids(station: str, stops: Mapping[str, ListedStop], used: Collection[str]) -> dict[str, str]:
    """For those of one station's stops that are in use. Sectors, such as 6AB, count as their track."""
    codes = {id_: code for id_, stop in stops.items() if (code := stop.platform_code or _in_id(id_, station))}
    if any(id_ in used for id_ in codes):
        tracks = set(codes.values())
        return {id_: _track(code, tracks)[:_LONGEST_ID] for id_, code in codes.items() if id_ in used}
    names = {id_: stop.name for id_, stop in stops.items() if id_ in used}
    if len(names) < 2:
        return {}
    # Such as "Palo Alto Northbound" and "Palo Alto Southbound".
    words = zip(*(name.split() for name in names.values()), strict=False)
    shared = len(list(takewhile(lambda nth: len(set(nth)) == 1, words)))
    rests = {id_: " ".join(name.split()[shared:]) for id_, name in names.items()}
    is_telling = all(rests.values()) and len(set(rests.values())) == len(rests)
    return {id_: (rests[id_] if is_telling else id_)[-_LONGEST_ID:] for id_ in names}


def in_order(platform: str) -> tuple[str, ...]:
    """A key by which 2 comes before 10."""
    return tuple(part.zfill(_LONGEST_ID) if part.isdigit() else part for part in re.findall(r"\d+|\D+", platform))


def _in_id(stop_id: str, station: str) -> str:
    match = _IN_STOP_ID.fullmatch(stop_id) if stop_id != station else None
    return match[1] if match else ""


def _track(code: str, tracks: Collection[str]) -> str:
    """Where a station has a 1A and a 1B but no 1, they may be tracks of their own."""
    match = _SECTORS.fullmatch(code)
    return match[1] if match and (len(match[2]) > 1 or match[1] in tracks) else code
