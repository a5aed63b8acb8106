"""A change to the network that takes the runs and the timetable on show along."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from solver.check import Rule, Violation
from solver.editing import typed
from solver.editing.editor import Editor
from solver.editing.keys import put
from solver.editing.locking import is_locked
from solver.editing.routes import take_route
from solver.editing.typed import written_range, written_slot
from solver.engine.passing_times import estimate_passing_times, on_free_platforms
from solver.engine.platforms import Effort, earlier_platforms, has_platforms
from solver.formats.documents import Document
from solver.model.clock import LAST_S, short_clock
from solver.model.rollout import roll_out
from solver.model.runs import NO_TIME, Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.text.message import template
from solver.text.names import section_name

_PLACES_NAMED = 4
_ESTIMATED = template(
    "correction.estimated",
    "The passing times of {count:number} run are estimated again.",
    "The passing times of {count:number} runs are estimated again.",
)
_NO_CLASH = template("correction.no_clash", "The timetable on show keeps every rule.")
_CLASHES = template(
    "correction.clashes",
    "The timetable on show still has {count:number} clash, at {places:and}. The diagram marks it.",
    "The timetable on show still has {count:number} clashes, at {places:and}. The diagram marks them.",
)
_OTHER_PLACES = template("correction.other_places", "{count:number} other place", "{count:number} other places")


@dataclass(kw_only=True)
class TimedStop:
    """A stop of a run that is being changed, with the first train's times."""

    element: Document
    position: int | None = None
    """In the run as it was read. None for a new stop."""
    section: str
    trip: Range = NO_TIME
    dwell: Range = NO_TIME
    boarding: bool = False
    arrival_s: int = 0
    departure_s: int = 0

    @property
    def node(self) -> str:
        return str(self.element["node"])

    @property
    def is_estimated(self) -> bool:
        return not self.boarding and _is_inferred(self.element)

    def move_to(self, arrival_s: int, departure_s: int) -> None:
        """Its slots and wishes move along."""
        for key, by_s in (("arrival", arrival_s - self.arrival_s), ("departure", departure_s - self.departure_s)):
            if by_s and (slot := self.element.get(key)):
                self.element[key] = written_slot(Range(*(_in_day(end_s + by_s) for end_s in typed.slot(slot))))
            if by_s and (wish := (self.element.get("wanted") or {}).get(key)):
                put(self.element, f"wanted.{key}", short_clock(_in_day(typed.clock(wish) + by_s)))
        self.arrival_s, self.departure_s = arrival_s, departure_s


def estimated_stop(node: str, section: str) -> TimedStop:
    return TimedStop(element={"node": node, "meta": {"inferred": True}}, section=section)


class Correction:
    """Change the network, `write` the runs whose way changes, `estimate` the passing times, and `finish`."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self._shown = roll_out(editor.scenario, editor.times) if has_platforms(editor.scenario) else ()
        self.times = {run: list(events) for run, events in editor.times.items()}
        self._estimated: set[str] = set()

    def stops_of(self, run: Run) -> list[TimedStop]:
        """To change, and to `write`."""
        times, elements = self.times[run.id], self.editor.change("runs", run.id)["stops"]
        padded = [times[0], *times, times[-1]]
        return [
            TimedStop(
                element=element,
                position=position,
                section=stop.section,
                trip=stop.trip,
                dwell=stop.dwell,
                boarding=stop.boarding,
                arrival_s=padded[2 * position],
                departure_s=padded[2 * position + 1],
            )
            for position, (stop, element) in enumerate(zip(run.stops, elements, strict=True))
        ]

    def write(self, run: Run, stops: Sequence[TimedStop], merged: dict[int, int] | None = None) -> None:
        """`merged` leads from the position of each stop that has become part of another to that one's position."""
        parallel = Counter(frozenset((section["a"], section["b"])) for section in self.editor.all("sections"))
        for before, stop in pairwise(stops):
            old = None if stop.position is None else run.stops[stop.position]
            if old is None or old.trip != stop.trip:
                stop.element["trip"] = written_range(stop.trip)
            if stop is not stops[-1] and (old.dwell if old else NO_TIME) != stop.dwell:
                put(stop.element, "dwell", written_range(stop.dwell) if stop.dwell.high else None)
                put(stop.element, "stop", None if stop.boarding == (stop.dwell.low > 0) else stop.boarding)
            put(stop.element, "via", stop.section if parallel[frozenset((before.node, stop.node))] > 1 else None)
        take_route(self.editor, run, [(stop.position, stop.element) for stop in stops], merged)
        self.times[run.id] = [time_s for stop in stops for time_s in (stop.arrival_s, stop.departure_s)][1:-1]

    def estimate(self, stations: Collection[str]) -> None:
        """Fits the estimated times at and around these stations to the network as it is now."""
        self.editor.reread()
        scenario = self.editor.scenario
        linked = {(end.run, stop_of_event(end.event)) for link in scenario.links for end in (link.source, link.target)}
        movable = {
            run.id: [position for position in self._estimated_near(run, stations) if (run.id, position) not in linked]
            for run in scenario.runs.values()
        }
        found = estimate_passing_times(scenario, self._with_shown_platforms(), movable)
        for run in (run for run in scenario.runs.values() if run.id in found.moved):
            self._retime(run, found.times[run.id])
        self._estimated |= found.moved
        if found.moved:
            self.editor.reread()

    def clashes(self) -> list[Violation]:
        return self._checked(Effort.GREEDY)[1]

    def _checked(self, effort: Effort) -> tuple[Solution, list[Violation]]:
        """Trains keep the platforms on show, unless their new times leave them none."""
        running = self.editor.scenario.without(self.editor.shown.dropped)
        solution, found = on_free_platforms(running, self._with_shown_platforms(), effort)
        clashes = (one for one in found if one.rule is not Rule.COMPLETENESS)
        return solution, sorted(clashes, key=lambda one: one.time_s or 0)

    def _with_shown_platforms(self) -> Solution:
        """A station may have been added on a train's way, or taken from it."""
        seated = Solution(self.times, earlier_platforms(self.editor.scenario, self._shown))
        return seated | Solution(dropped=self.editor.shown.dropped)

    def finish(self) -> None:
        """Hands the times to the editor, and tells the planner what still clashes."""
        editor = self.editor
        editor.new_times, clashes = self._checked(Effort.UNTIL_CLEAR)
        editor.selected = None
        if self._estimated:
            editor.notes.append(_ESTIMATED(count=len(self._estimated)))
        at_place: dict[str, list[Violation]] = {}
        for clash in clashes:
            at_place.setdefault(_place_of(editor.scenario, clash), []).append(clash)
        places = sorted(at_place, key=lambda place: -len(at_place[place]))
        named, rest = places[:_PLACES_NAMED], places[_PLACES_NAMED:]
        listed = [*named, _OTHER_PLACES(count=len(rest))] if rest else named
        editor.notes.append(_CLASHES(count=len(clashes), places=listed) if clashes else _NO_CLASH())
        editor.hints += [at_place[place][0].message for place in named]

    def _estimated_near(self, run: Run, stations: Collection[str]) -> Iterator[int]:
        """The positions of the estimated stops in each row of them that touches one of the stations."""
        if not any(node in stations for node in run.way):
            return
        element = self.editor.get("runs", run.id)
        if run.pinned and not is_locked(element):
            return  # It may have been promised to the second.
        inner = range(1, len(run.stops) - 1)
        is_estimated = [
            not stop.boarding and _is_inferred(one) for stop, one in zip(run.stops, element["stops"], strict=True)
        ]
        for estimated, row in groupby(inner, key=is_estimated.__getitem__):
            positions = list(row)
            if estimated and any(node in stations for node in run.way[positions[0] - 1 : positions[-1] + 2]):
                yield from positions

    def _retime(self, run: Run, times: Sequence[int]) -> None:
        """Each range of trips and dwells moves as its time does, so the run as a whole is as quick as it was."""
        stops, old = self.stops_of(run), self.times[run.id]
        longer = [0, 0, *((d - c) - (b - a) for (a, b), (c, d) in zip(pairwise(old), pairwise(times), strict=True)), 0]
        padded = [times[0], *times, times[-1]]
        for position, stop in enumerate(stops):
            stop.trip, stop.dwell = (
                _shifted(stop.trip, longer[2 * position]),
                _shifted(stop.dwell, longer[2 * position + 1]),
            )
            stop.move_to(padded[2 * position], padded[2 * position + 1])
        self.write(run, stops)


def _is_inferred(stop: Document) -> bool:
    """Whether an import, or a correction, has made up its times."""
    return bool((stop.get("meta") or {}).get("inferred"))


def _shifted(span: Range, by_s: int) -> Range:
    return Range(max(span.low + by_s, 0), max(span.high + by_s, 0))


def _in_day(time_s: int) -> int:
    return min(max(time_s, 0), LAST_S)


def _place_of(scenario: Scenario, clash: Violation) -> str:
    if clash.node:
        return scenario.nodes[clash.node].name
    return section_name(scenario, clash.section or "")
