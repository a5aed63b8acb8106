"""The part of the preview's form that corrects how a file's stations are matched to a network's."""

from collections import Counter
from typing import Any

from django import forms

from services.networks.models import Network
from solver.formats.reading import MatchedBy, StationMatch
from solver.text.message import phrase, said

MOST_FIELDS = 100
_HOW = {
    MatchedBy.USER: phrase("By you"),
    MatchedBy.ID: phrase("By id"),
    MatchedBy.NAME: phrase("By name"),
    MatchedBy.PLACE: phrase("By place alone"),
}


class MatchFields:
    """A field for each of the network's stations whose match is doubtful or missing, and a pair for any other."""

    def __init__(self, form: forms.Form, network: Network, found: list[dict[str, Any]]) -> None:
        self._form = form
        matches = [StationMatch(**match) for match in found]
        self.stations = [match.station for match in matches]
        self.nodes = {node["id"]: node.get("name") or node["id"] for node in network.document["nodes"]}
        matched = {match.node for match in matches}
        pairs = [(match.node, match.station, match.by) for match in matches if match.node in self.nodes]
        pairs += [(node, "", None) for node in self.nodes if node not in matched]
        self.rows = [
            {"node": node, "name": self.nodes[node], "station": station, "by": by, "how": by and _HOW[by]}
            for node, station, by in sorted(pairs, key=lambda pair: (pair[2] is not None, self.nodes[pair[0]]))
        ]
        self.counts = Counter(row["how"] or phrase("Without a match") for row in self.rows).most_common()
        self.doubtful = [row for row in self.rows if row["by"] not in (MatchedBy.ID, MatchedBy.NAME)][:MOST_FIELDS]
        for index, row in enumerate(self.doubtful):
            label = phrase("The file’s station for {station}", station=row["name"])
            row["field"] = self._add(f"match-{index}", label, "file-stations", row["station"])
        self.other_node = self._add("match-node", phrase("Another station of the network"), "network-stations")
        self.other_station = self._add("match-station", phrase("Its station in the file"), "file-stations")

    def corrections(self) -> tuple[str, ...]:
        """Those that are still ticked, and those that were just typed."""
        given = self._form.cleaned_data
        nodes = {station: node for station, _, node in (text.partition("=") for text in given["matches"])}
        typed = [(row["node"], given[row["field"].name]) for row in self.doubtful if row["field"].name in self._changed]
        for node, station in [*typed, (given["match-node"], given["match-station"])]:
            before = [row["station"] for row in self.rows if row["node"] == node and row["station"]]
            nodes = {other: to for other, to in nodes.items() if other not in before}
            nodes |= {station: node} if station else dict.fromkeys(before, "")
        return tuple(f"{station}={node}" for station, node in nodes.items())

    @property
    def _changed(self) -> list[str]:
        return self._form.changed_data

    def _add(self, name: str, label: str, choices: str, initial: str = "") -> forms.BoundField:
        attributes: dict[str, Any] = {
            "form": "import-choices",
            "list": choices,
            "aria-label": said(label),
            "autocomplete": "off",
        }
        widget = forms.TextInput(attributes)
        self._form.fields[name] = forms.CharField(label=label, required=False, initial=initial, widget=widget)
        return self._form[name]
