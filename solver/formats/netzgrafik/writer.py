"""A timetable as a Netzgrafik: each run becomes a one-way trainrun."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from html import escape
from itertools import chain, count
from math import dist
from statistics import median

from solver.formats.archive import UPLOAD_BYTES
from solver.formats.documents import Document, count_values
from solver.formats.extract import Extract, Written, line_of
from solver.formats.netzgrafik.clockwork import HOUR_S, Place, return_hour_s, starts_forward, unroll
from solver.formats.netzgrafik.metadata import Metadata
from solver.formats.netzgrafik.patterns import ChosenPatterns, RepeatedRun, every_run, regular_pattern
from solver.model import limits
from solver.model.clock import DAY_S, to_minutes
from solver.model.days import Days
from solver.model.links import LinkKind
from solver.model.runs import Run, stop_of_event
from solver.model.scenario import Scenario
from solver.plots.graphic.places import completed, saved_places, spread
from solver.plots.schematic import schematic_of
from solver.text.message import phrase

_SPACING, _GRID = 320, 32
_BOX = 96, 64
_TEXT_POSITIONS = 8
_EXACT_PARTS = 128
"""Minutes in these parts are exact as binary fractions, and still round to the right second."""
_ALWAYS_LOST = phrase(
    "Lost are slots, ranges, wanted times, weights, dependencies, turnarounds, closures, headways, single track, "
    "coordinates, operators and train numbers."
)
_TOO_LARGE = phrase("This file is too large to be imported again. Choose a day, a corridor or the regular pattern.")
_SYMMETRY_LOST = phrase(
    "Each direction is a one-way trainrun. Symmetric lines keep their mirrored minutes, but not the rule."
)


def write(extract: Extract) -> Written:
    choice, remarks = _choose(extract)
    drawing = _Drawing(extract, choice.patterns)
    for pattern in choice.patterns:
        drawing.add_run(pattern)
    drawing.add_connections()
    corner = [min((place[axis] for place in drawing.places.values()), default=0) for axis in (0, 1)]
    caption: Document = {"id": 1, "x": corner[0], "y": corner[1] - 160, "width": 640, "height": 96, "labelIds": []}
    # The editor shows a note's title and text as HTML.
    texts = {"title": escape(extract.title), "text": escape(" ".join((f"{extract.scope}.", *remarks)))}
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
    losses: list[str] = [
        phrase("{loss}: {runs:commas}.", loss=loss, runs=runs) for loss, runs in drawing.losses.items()
    ]
    losses += [_SYMMETRY_LOST] if extract.scenario.symmetries else []
    notes = (*remarks, *losses, _ALWAYS_LOST) if extract.options.regular else (_ALWAYS_LOST, *remarks, *losses)
    content = json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()
    is_too_large = len(content) > UPLOAD_BYTES or count_values(content.decode()) > limits.JSON_VALUES
    return Written(content, (_TOO_LARGE, *notes) if is_too_large else notes)


def _choose(extract: Extract) -> tuple[ChosenPatterns, list[str]]:
    """What to draw, and sentences on how that differs from the timetable."""
    if extract.options.regular and (choice := regular_pattern(extract)).patterns:
        remarks: list[str] = []
        if choice.left_out:
            lines = Counter(line_of(extract.run(train)) for train in choice.left_out)
            listed = [
                phrase("{name} ({count:number})", name=line, count=trains) for line, trains in lines.most_common()
            ]
            remarks.append(
                phrase(
                    "Trains outside the regular pattern are left out ({count:number} of {total:number}): "
                    "{lines:commas}.",
                    count=len(choice.left_out),
                    total=len(extract.trains),
                    lines=listed,
                )
            )
        if choice.approximated:
            remarks.append(
                phrase(
                    "Trains that differ a little in minutes or route are drawn as their pattern ({count:number}).",
                    count=choice.approximated,
                )
            )
        return choice, remarks
    choice = every_run(extract)
    remarks = [phrase("No train repeats for most of the day, so all are drawn.")] if extract.options.regular else []
    if extract.scenario.calendar.is_dated and not extract.day:
        remarks.append(phrase("The editor has no dates, so each train has its usual weekdays."))
    if singles := sum(len(pattern.starts_s) == 1 for pattern in choice.patterns):
        remarks.append(
            phrase(
                "The editor repeats every train all day, so it shows single trains as hourly ({singles:number}).",
                singles=singles,
            )
        )
    return choice, remarks


class _Drawing:
    def __init__(self, extract: Extract, patterns: Sequence[RepeatedRun]) -> None:
        self.extract, self.metadata, self.ids = extract, Metadata(pattern.run for pattern in patterns), count(1)
        self.days: dict[str, set[Days]] = defaultdict(set)
        for train in extract.trains:
            self.days[train.run].add(extract.days(train))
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

    def add_run(self, pattern: RepeatedRun) -> None:
        run, every_s = pattern.run, pattern.every_s
        events = [time_s or 0 for call in pattern.train.calls for time_s in (call.arrival_s, call.departure_s)][1:-1]
        dwells_s = [later - earlier for earlier, later in zip(events[1::2], events[2::2], strict=False)]
        if len(self.days[run.id]) > 1:
            self.losses[phrase("Trains omitted on some days only now run on all their run's days")].append(run.id)
        if max(dwells_s, default=0) >= HOUR_S:
            self.losses[phrase("Dwells of an hour or more lose their whole hours")].append(run.id)
        if any(dwell_s and not stop.boarding for dwell_s, stop in zip(dwells_s, run.stops[1:], strict=False)):
            self.losses[phrase("Waits without boarding are drawn as stops")].append(run.id)
        category, name = self.metadata.category(run)
        trainrun = {
            "id": len(self.trainruns) + 1,
            "name": name,
            "categoryId": category,
            "frequencyId": self.metadata.frequency(every_s, self._offset_s(run, events, every_s)),
            "trainrunTimeCategoryId": self.metadata.time_category(pattern.days, pattern.intervals()),
            "direction": "one_way",
            "labelIds": [],
        }
        self.trainruns.append(trainrun)
        for stop in range(1, len(run.stops)):
            self._add_section(run, stop, events)
        for stop, dwell_s in enumerate(dwells_s, 1):
            ports = {"port1Id": self.ports[run.id, 2 * stop - 1], "port2Id": self.ports[run.id, 2 * stop]}
            # The editor counts no dwell where a train does not stop, which would shift all its later times.
            passes = not (run.stops[stop].boarding or dwell_s)
            transition = {"id": next(self.ids), **ports, "isNonStopTransit": passes}
            self.nodes[run.stops[stop].node]["transitions"].append(transition)

    def add_connections(self) -> None:
        for link in self.extract.scenario.links_of(LinkKind.CONNECTION):
            first, second = (self.ports.get((end.run, end.event)) for end in (link.source, link.target))
            known = self.nodes[link.source.node]["connections"]
            if first and second and not any((one["port1Id"], one["port2Id"]) == (first, second) for one in known):
                known.append({"id": next(self.ids), "port1Id": first, "port2Id": second})

    def _add_section(self, run: Run, stop: int, events: Sequence[int]) -> None:
        # The editor adds up the minutes and rounds down to the hour. At a full hour, any error could cost an hour.
        minutes = _exact_minutes if events[0] % HOUR_S == 0 else to_minutes

        def time(time_s: int, consecutive_s: int) -> Document:
            return {"time": minutes(time_s), "consecutiveTime": minutes(consecutive_s), "lock": False}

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
            "path": _path(*(self.places[one.node] for one in run.stops[stop - 1 : stop + 1])),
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
        self.losses[phrase("Runs whose interval fits no hour keep their minutes, but in other hours")].append(run.id)
        return 0


def _exact_minutes(time_s: int) -> float:
    return time_s // 60 if time_s % 60 == 0 else round(time_s / 60 * _EXACT_PARTS) / _EXACT_PARTS


def _path(start: Place, end: Place) -> Document:
    """The editor draws each section anew on loading, but its release 2.11.1 crashes on one without a path."""
    first, last = ({"x": x, "y": y} for x, y in (start, end))
    return {"path": [first, first, last, last], "textPositions": dict.fromkeys(map(str, range(_TEXT_POSITIONS)), first)}


def _places(scenario: Scenario) -> Mapping[str, Place]:
    """Boxes keep their places, and so does a schematic of the editor's scale. Any other is spread until boxes fit."""
    if saved := saved_places(scenario):
        # The editor has a box for every station, so the drawing opens where a halt needs room.
        places = completed(scenario, saved, scenario.nodes)
        return places if len(saved) == len(places) else spread(places, dict.fromkeys(places, _BOX), 2 * _GRID)

    def usual_gap(places: Mapping[str, Place]) -> float:
        return median([dist(places[one.a], places[one.b]) for one in scenario.sections.values()] or [_SPACING])

    drawn = {node.id: (node.x, node.y) for node in scenario.nodes.values() if node.x is not None and node.y is not None}
    if len(drawn) == len(scenario.nodes) and usual_gap(drawn) >= _SPACING / 2:
        return drawn
    spots = schematic_of(scenario).spots
    scale = _SPACING / max(usual_gap(spots), 1) / _GRID
    return {node: (round(x * scale) * _GRID, round(y * scale) * _GRID) for node, (x, y) in spots.items()}
