"""A timetable as a Netzgrafik: each run becomes a one-way trainrun."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from html import escape
from itertools import chain, count, groupby
from math import dist
from operator import or_
from statistics import median

from solver.formats.documents import Document
from solver.formats.extract import Extract, Written, line_of
from solver.formats.netzgrafik.clockwork import HOUR_S, Place, return_hour_s, starts_forward, unroll
from solver.formats.netzgrafik.metadata import Metadata
from solver.model.clock import DAY_S, to_minutes
from solver.model.passengers import carries_passengers, takes_passengers
from solver.model.rollout import first_times
from solver.model.scenario import LinkKind, Run, Scenario, stop_of_event
from solver.model.timetable import Train
from solver.plots.schematic import schematic_of

_SPACING, _GRID = 320, 32
_ALWAYS_LOST = (
    "A Netzgrafik holds the minutes of a repeating hour. Lost are slots, ranges, wanted times, weights, dependencies, "
    "turnarounds, closures, headways, single track, coordinates, operators and train numbers. Repetition counts and "
    "omitted trains survive only as each trainrun's hours."
)


def write(extract: Extract) -> Written:
    scenario, drawing = extract.scenario, _Drawing(extract)
    trains = defaultdict(list)
    for train in extract.trains:
        trains[train.run].append(train)
    for run_id, events in first_times(scenario, extract.trains).items():
        drawing.add_run(scenario.runs[run_id], events, trains[run_id])
    drawing.add_connections()
    corner = [min((place[axis] for place in drawing.places.values()), default=0) for axis in (0, 1)]
    caption: Document = {"id": 1, "x": corner[0], "y": corner[1] - 160, "width": 480, "height": 64, "labelIds": []}
    # The editor shows a note's title and text as HTML.
    texts = {"title": escape(extract.title), "text": escape(extract.scope)}
    document = {
        "nodes": list(drawing.nodes.values()),
        "trainrunSections": drawing.sections,
        "trainruns": drawing.trainruns,
        "resources": [{"id": node["id"], "capacity": node["perronkanten"]} for node in drawing.nodes.values()],
        "metadata": drawing.metadata.document(),
        "freeFloatingTexts": [caption | texts | {"backgroundColor": "#ffffff", "textColor": "#000000"}],
        "labels": [],
        "labelGroups": [],
        "filterData": {"filterSettings": []},
    }
    notes = (_ALWAYS_LOST, *(f"{loss}: {', '.join(runs)}." for loss, runs in drawing.losses.items()))
    return Written(json.dumps(document, ensure_ascii=False).encode(), notes)


class _Drawing:
    def __init__(self, extract: Extract) -> None:
        self.extract, self.metadata, self.ids = extract, Metadata(), count(1)
        self.places = _places(extract.scenario)
        self.trainruns: list[Document] = []
        self.sections: list[Document] = []
        self.ports: dict[tuple[str, int], int] = {}
        """By run and event."""
        self.losses: dict[str, list[str]] = defaultdict(list)
        self.nodes: dict[str, Document] = {
            node.id: {
                "id": index,
                "betriebspunktName": node.id,
                "fullName": node.name,
                "positionX": self.places[node.id][0],
                "positionY": self.places[node.id][1],
                "ports": [],
                "transitions": [],
                "connections": [],
                "resourceId": index,
                "perronkanten": node.tracks or 5,
                "connectionTime": to_minutes(node.min_transfer_s),
                "trainrunCategoryHaltezeiten": None,
                "symmetryAxis": 0,
                "warnings": None,
                "labelIds": [],
            }
            for index, node in enumerate(extract.scenario.nodes.values(), 1)
        }

    def add_run(self, run: Run, events: Sequence[int], trains: list[Train]) -> None:
        every_s, days = run.every_s if run.repeat > 1 else HOUR_S, set(map(self.extract.days, trains))
        if len(days) > 1:
            self.losses["Trains omitted on some days only now run on all their run's days"].append(run.id)
        if any(later - earlier >= HOUR_S for earlier, later in zip(events[1::2], events[2::2], strict=False)):
            self.losses["Dwells of an hour or more lose their whole hours"].append(run.id)
        line = line_of(run)
        short = run.category if run.category and line.startswith(run.category) else ""
        if takes_passengers(short) != carries_passengers(run):
            # In a Netzgrafik, only the category tells whether a train takes passengers.
            short = "" if carries_passengers(run) else "G"
        trainrun = {
            "id": len(self.trainruns) + 1,
            "name": line.removeprefix(f"{short} ") if short else line,
            "categoryId": self.metadata.category(run, short),
            "frequencyId": self.metadata.frequency(every_s, self._offset_s(run, events, every_s)),
            "trainrunTimeCategoryId": self.metadata.time_category(reduce(or_, days), _intervals(trains)),
            "direction": "one_way",
            "labelIds": [],
        }
        self.trainruns.append(trainrun)
        for stop in range(1, len(run.stops)):
            self._add_section(run, stop, events)
            if stop > 1:
                ports = {"port1Id": self.ports[run.id, 2 * stop - 3], "port2Id": self.ports[run.id, 2 * stop - 2]}
                before = run.stops[stop - 1]
                transition = {"id": next(self.ids), **ports, "isNonStopTransit": not before.boarding}
                self.nodes[before.node]["transitions"].append(transition)

    def add_connections(self) -> None:
        for link in self.extract.scenario.links_of(LinkKind.CONNECTION):
            first, second = (self.ports.get((end.run, end.event)) for end in (link.source, link.target))
            known = self.nodes[link.source.node]["connections"]
            if first and second and not any((one["port1Id"], one["port2Id"]) == (first, second) for one in known):
                known.append({"id": next(self.ids), "port1Id": first, "port2Id": second})

    def _add_section(self, run: Run, stop: int, events: Sequence[int]) -> None:
        def time(time_s: int, consecutive_s: int) -> Document:
            return {"time": to_minutes(time_s), "consecutiveTime": to_minutes(consecutive_s), "lock": False}

        section: Document = {"id": len(self.sections) + 1, "trainrunId": len(self.trainruns)}
        for end, event, used, unused in (
            ("source", 2 * stop - 2, "Departure", "Arrival"),
            ("target", 2 * stop - 1, "Arrival", "Departure"),
        ):
            node = self.nodes[run.stops[stop_of_event(event)].node]
            port = self.ports[run.id, event] = next(self.ids)
            node["ports"].append(
                {"id": port, "trainrunSectionId": section["id"], "positionIndex": 0, "positionAlignment": 0}
            )
            section |= {
                f"{end}NodeId": node["id"],
                f"{end}PortId": port,
                f"{end}Symmetry": True,
                f"{end}{used}": time(events[event] % HOUR_S, events[event] - events[0] // HOUR_S * HOUR_S),
                f"{end}{unused}": time(-events[event] % HOUR_S, -events[event] % HOUR_S),
            }
        trip_s = events[2 * stop - 1] - events[2 * stop - 2]
        section |= {key: time(trip_s, trip_s) for key in ("travelTime", "backwardTravelTime")}
        rest: Document = {
            "numberOfStops": 0,
            "resourceId": 0,
            "specificTrainrunSectionFrequencyId": None,
            "warnings": [],
        }
        self.sections.append(section | rest)

    def _offset_s(self, run: Run, events: Sequence[int], every_s: int) -> int:
        """The offset at which the editor's rules put the run into its right hours."""
        start, end = (self.places[run.stops[index].node] for index in (0, -1))
        mirrored = [-time_s % HOUR_S for time_s in reversed(events)]
        trips_s = [arrival - departure for departure, arrival in zip(events[::2], events[1::2], strict=True)]
        for offset_s in chain(range(0, 2 * DAY_S, HOUR_S), range(0, every_s, 60)):
            hour_s = offset_s
            if not starts_forward(start, end):
                hour_s = return_hour_s(unroll(offset_s, mirrored, trips_s[::-1])[-1], every_s)
            if (hour_s + events[0] % HOUR_S - events[0]) % every_s == 0:
                return offset_s
        self.losses["Runs whose interval fits no hour keep their minutes, but in other hours"].append(run.id)
        return 0


def _intervals(trains: list[Train]) -> list[tuple[int, int]]:
    """The minutes of the day in which trains start, for each unbroken row of repetitions."""
    ordered = enumerate(sorted(trains, key=lambda train: train.repetition))
    rows = groupby(ordered, key=lambda numbered: numbered[1].repetition - numbered[0])
    starts = [[(train.calls[0].departure_s or 0) // 60 for _, train in row] for _, row in rows]
    return [(row[0], row[-1] + 1) for row in starts]


def _places(scenario: Scenario) -> Mapping[str, Place]:
    """A layout that has the editor's scale is kept; any other is spread until the editor's boxes fit."""

    def usual_gap(places: Mapping[str, Place]) -> float:
        return median([dist(places[one.a], places[one.b]) for one in scenario.sections.values()] or [_SPACING])

    drawn = {node.id: (node.x, node.y) for node in scenario.nodes.values() if node.x is not None and node.y is not None}
    if len(drawn) == len(scenario.nodes) and usual_gap(drawn) >= _SPACING / 2:
        return drawn
    spots = schematic_of(scenario).spots
    scale = _SPACING / max(usual_gap(spots), 1) / _GRID
    return {node: (round(x * scale) * _GRID, round(y * scale) * _GRID) for node, (x, y) in spots.items()}
