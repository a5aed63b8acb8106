"""The works timetable as an ordinary scenario: a changed train is left out of its run, and each piece is a run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import pairwise

from solver.editing.editor import Editor
from solver.editing.references import dependents
from solver.editing.slots import given_slots
from solver.editing.typed import written_range, written_slot
from solver.formats.documents import Document
from solver.formats.possessions import free_name
from solver.formats.scenario.days import write_run_days
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import short_clock, to_minutes
from solver.model.days import Days
from solver.model.links import LinkKind
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Platforms, TrainKey
from solver.schema.calendar import DAY_KEYS
from solver.works.buses import CATEGORY, DWELL_S, HEADWAY_S, Bus
from solver.works.pieces import Piece, Variant
from solver.works.stand_ins import stand_in_for
from solver.works.ties import Hold, Pairing, Ties
from solver.works.turning import LONGEST_TURN_S, SHORTEST_TURN_S, Turn

_OF_THE_SERIES = ("every", "repeat", "omit", "number", "numbers", "meta", "drop_cost", "bundle", *DAY_KEYS)
_OF_THE_BASE_TIMES = ("trip", "dwell", "arrival", "departure", "wanted", "via", "platforms")
_BUS_COLOR = "#d97706"


def works_document(
    document: Document,
    scenario: Scenario,
    base: Solution,
    ties: Ties,
    kept: Sequence[Variant],
    changed: Sequence[Variant],
    turns: Sequence[Turn],
    buses: Sequence[Bus],
) -> tuple[Document, Solution]:
    writer = _Writer(document, scenario)
    for variant in changed:
        writer.add_pieces(variant)
    for pairing in ties.among([*kept, *changed], (variant.train for variant in changed)):
        writer.add_link(pairing)
    for turn in turns:
        writer.add_turn(turn)
    for bus in buses:
        writer.add_bus(bus)
    gone = writer.leave_out(changed, {variant.train: variant.days for variant in kept}, base)
    return writer.finished(), base.without(gone) | Solution(writer.times, writer.platforms)


class _Writer:
    def __init__(self, document: Document, scenario: Scenario) -> None:
        self.scenario, self.editor = scenario, Editor(document, scenario)
        self.base = {run["id"]: run for run in document["runs"]}
        self.added: dict[str, list[Document]] = defaultdict(list)
        self.taken = {
            key: {one["id"] for one in document.get(key) or ()} for key in ("runs", "nodes", "sections", *LINK_LISTS)
        }
        self.times: dict[str, Sequence[int]] = {}
        self.platforms: dict[TrainKey, Platforms] = {}
        self.names: dict[tuple[int, int], str] = {}
        self.bus_stops: dict[str, str] = {}
        self.roads: set[frozenset[str]] = set()
        self.parallel: dict[frozenset[str], int] = defaultdict(int)
        for section in scenario.sections.values():
            self.parallel[frozenset((section.a, section.b))] += 1

    def finished(self) -> Document:
        return self.editor.document | {key: [*self.editor.all(key), *added] for key, added in self.added.items()}

    def add_pieces(self, variant: Variant) -> None:
        run = self.scenario.runs[variant.train[0]]
        for number, piece in enumerate(variant.pieces):
            about = {key: deepcopy(value) for key, value in self.base[run.id].items() if key not in _OF_THE_SERIES}
            about |= _line(run) | {"stops": list(self._stops(run, piece))} | _numbered(run, variant.train[1])
            name = self.names[id(variant), number] = self._add_run("works", about, variant, piece.times)
            if any(piece.platforms):
                self.platforms[name, 1] = piece.platforms

    def add_link(self, pairing: Pairing) -> None:
        """Its greatest time grows as far as it must. One that has become too short is lost on these days."""
        link, source, target = pairing.tie.link, pairing.source, pairing.target
        if not (source and target) or all((id(variant), 0) not in self.names for variant in pairing.variants):
            return
        gap_s = target.time_s - source.time_s
        if gap_s < link.gap.low or (link.kind is LinkKind.DEPENDENCY and gap_s > link.gap.high):
            return
        key = next(key for key, kind in LINK_LISTS.items() if kind is link.kind)
        written: Document = deepcopy(self.editor.get(key, link.id)) | {"max": to_minutes(max(link.gap.high, gap_s))}
        for side, hold in (("from", source), ("to", target)):
            written[side] = {name: value for name, value in written[side].items() if name == "node"} | self._end(
                hold, link.kind
            )
        self.added[key].append(written | {"id": free_name(f"{link.id} (works)", self.taken[key])})

    def add_turn(self, turn: Turn) -> None:
        source, target = (self._end(hold, LinkKind.TURNAROUND) for hold in (turn.source, turn.target))
        name = free_name(f"{source['run']} turns", self.taken["turnarounds"])
        gap = {"min": to_minutes(SHORTEST_TURN_S), "max": to_minutes(LONGEST_TURN_S)}
        self.added["turnarounds"].append({"id": name, "node": turn.node, "from": source, "to": target, **gap})

    def add_bus(self, bus: Bus) -> None:
        run, nodes = self.scenario.runs[bus.variant.train[0]], list(map(self._bus_stop, bus.nodes))
        stops: list[Document] = [{"node": nodes[0], "departure": _exactly(bus.times[0])}]
        for k, (here, there) in enumerate(pairwise(nodes)):
            if (road := frozenset((here, there))) not in self.roads:
                self.roads.add(road)
                name = free_name(f"{here}–{there}", self.taken["sections"])
                self.added["sections"].append({"id": name, "a": here, "b": there, "headway": to_minutes(HEADWAY_S)})
            dwell = {"dwell": to_minutes(DWELL_S)} if k < len(nodes) - 2 else {}
            stops.append({"node": there, "trip": to_minutes(bus.times[2 * k + 1] - bus.times[2 * k])} | dwell)
        operator = {
            key: self.base[run.id][key] for key in ("operator", "agency_id", "agency_url") if key in self.base[run.id]
        }
        about = {
            "id": "",
            "line": f"Bus {_line(run).get('line', '')}"[:400].strip(),
            "category": CATEGORY,
            "color": _BUS_COLOR,
            **operator,
        }
        self._add_run("bus", about | {"stops": stops}, bus.variant, bus.times)

    def leave_out(self, changed: Sequence[Variant], kept: dict[TrainKey, Days], base: Solution) -> set[str]:
        """Takes the changed trains out of their runs on those days. Returns the runs that no train is left of."""
        gone, never = set(), self.scenario.calendar.of()
        for name in dict.fromkeys(variant.train[0] for variant in changed):
            days = [kept.get((name, n), never) for n in range(1, self.scenario.runs[name].repeat + 1)]
            if any(days):
                write_run_days(self.editor.change("runs", name), days)
            else:
                gone.add(name)
                for element in [*dependents(self.editor, "runs", name), ("runs", name)]:
                    self.editor.remove(*element)
        for run in self.scenario.runs.values() if gone else ():
            # It may have had its times from a link to a run that is gone.
            if run.id not in gone and not given_slots(run):
                slot = _exactly(base[run.id][0]) if run.id in base else ["00:00", "24:00"]
                self.editor.change("runs", run.id)["stops"][0]["departure"] = slot
        return gone

    def _add_run(self, kind: str, about: Document, variant: Variant, times: Sequence[int]) -> str:
        name = free_name(f"{variant.train[0]} {short_clock(times[0] // 60 * 60)} ({kind})", self.taken["runs"])
        written = about | {"id": name, "meta": stand_in_for(variant.train)}
        write_run_days(written, [variant.days])
        self.added["runs"].append(written)
        self.times[name] = list(times)
        return name

    def _stops(self, run: Run, piece: Piece) -> Iterator[Document]:
        """The least times stay as they were, since a slow order is reckoned from them."""
        times, last = piece.times, len(piece.stops) - 1
        for k, (stop, origin) in enumerate(zip(piece.stops, piece.origins, strict=True)):
            own = {"node": stop.node} if origin is None else self.base[run.id]["stops"][origin]
            written = {key: deepcopy(value) for key, value in own.items() if key not in _OF_THE_BASE_TIMES}
            if stop.platforms is not None:
                written["platforms"] = list(stop.platforms)
            if not k:
                written["departure"] = _exactly(times[0])
            else:
                written["trip"] = written_range(_including(stop.trip, times[2 * k - 1] - times[2 * k - 2]))
                if self.parallel[frozenset((piece.stops[k - 1].node, stop.node))] > 1:
                    written["via"] = stop.section
            if 0 < k < last and (dwell := _including(stop.dwell, times[2 * k] - times[2 * k - 1])).high:
                written["dwell"] = written_range(dwell)
            yield written

    def _end(self, hold: Hold, kind: LinkKind) -> Document:
        if (name := self.names.get((id(hold.variant), hold.piece))) is None:
            end: Document = {"run": hold.variant.train[0], "repetition": hold.variant.train[1]}
        else:
            end = {"run": name}
        stops = hold.variant.pieces[hold.piece].stops
        alike = range(hold.event % 2, hold.event + 1, 2)
        visit = sum(stops[stop_of_event(event)].node == stops[stop_of_event(hold.event)].node for event in alike)
        return end | ({"visit": visit} if visit > 1 and kind is not LinkKind.TURNAROUND else {})

    def _bus_stop(self, station: str) -> str:
        if station not in self.bus_stops:
            node = self.scenario.nodes[station]
            name = self.bus_stops[station] = free_name(f"{station} (bus)", self.taken["nodes"])
            place = {key: value for key in ("lat", "lon") if (value := getattr(node, key)) is not None}
            self.added["nodes"].append({"id": name, "name": f"{node.name[:400]} (bus)", **place})
        return self.bus_stops[station]


def _line(run: Run) -> Document:
    """A run without a line goes by its id. An operator may know its own run by another, so that id is not passed on."""
    return {"line": run.line or run.id} if run.line or not run.operator else {}


def _numbered(run: Run, repetition: int) -> Document:
    number = run.number(repetition)
    if number is None:
        return {}
    return {"number": {"first": number}} if isinstance(number, int) and number >= 0 else {"numbers": [str(number)]}


def _exactly(time_s: int) -> list[str]:
    return written_slot(Range(time_s, time_s))


def _including(span: Range, duration_s: int) -> Range:
    return Range(span.low, max(span.high, duration_s))
