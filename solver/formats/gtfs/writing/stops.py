"""stops.txt: a station is one stop, or with platforms the parent of a stop for each."""

from collections.abc import Collection, Iterator, Sequence

from solver.formats.gtfs.platforms import in_order
from solver.formats.gtfs.writing.ids import ascii_ids, one_line
from solver.model.network import Node

_STATION = 1
_COLUMNS = ("stop_id", "stop_name", "stop_lat", "stop_lon")

Place = tuple[str, str | None]
"""A station's id, and that of one of its platforms."""


class Stops:
    def __init__(self, nodes: Sequence[Node], used: Collection[Place]) -> None:
        self._nodes = nodes
        self._parents = {node for node, platform in used if platform is not None}
        self._children: dict[str, list[str | None]] = {node: [] for node in self._parents}
        for station, platform in sorted(used, key=lambda place: in_order(place[1] or "")):
            if station in self._parents:
                self._children[station].append(platform)
        given: dict[str | Place, str] = {}
        made: dict[str | Place, str] = {}
        for node in nodes:
            (given if node.stop_id else made)[node.id] = own = node.stop_id or node.id
            stop_ids: dict[str | None, str | None] = {platform.id: platform.stop_id for platform in node.platforms}
            for platform in self._children.get(node.id, ()):
                stop_id = stop_ids.get(platform)
                (given if stop_id else made)[node.id, platform] = stop_id or f"{own}:{platform or ''}"
        # Where a feed had no parent, the station took the id of one of its platforms. The platform keeps it.
        self._ids = ascii_ids({key: given[key] for key in sorted(given, key=self._parents.__contains__)} | made)

    def of_station(self, node: str) -> str:
        return self._ids[node]

    def of_place(self, node: str, platform: str | None) -> str:
        return self._ids[(node, platform) if node in self._parents else node]

    def table(self) -> list[Sequence[object]]:
        if not self._parents:
            return [_COLUMNS, *(row[: len(_COLUMNS)] for row in self._rows())]
        return [(*_COLUMNS, "location_type", "parent_station", "platform_code"), *self._rows()]

    def _rows(self) -> Iterator[Sequence[object]]:
        for node in self._nodes:
            own, facts = self._ids[node.id], (one_line(node.name), node.lat, node.lon)
            yield own, *facts, _STATION if node.id in self._parents else 0, "", ""
            for platform in self._children.get(node.id, ()):
                yield self._ids[node.id, platform], *facts, 0, own, one_line(platform or "")
