"""A hub: lines arrive just before a minute and leave just after it, so that every change works. It is kept as slots."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.editing.clock_face import tied_to
from solver.editing.editor import Editor, refuse
from solver.editing.line import Course, Line, read_line, runs_of_line
from solver.editing.moving import Moves, cycle_of, nearest_s
from solver.editing.perform import operation
from solver.editing.retiming import allow_as_long
from solver.editing.routing import find_station
from solver.editing.slots import given_slots, propagated_slots
from solver.editing.symmetry import symmetries_of
from solver.editing.typed import Duration, Ids, Minutes, Text, written_slot
from solver.model.runs import Range, Run, arrival_event, departure_event, stop_of_event
from solver.text import symmetry as words
from solver.text.message import phrase
from solver.text.names import symmetry_minute

_WITHIN_S, _FOR_EACH_LINE_S, _WIDEST_S = 180, 120, 720
"""Trains on one track come a headway apart, so more lines need more time."""
_NARROW_S = 900


@operation
def make_hub(
    editor: Editor, *, station: Text, lines: Ids, minutes: Minutes | None = None, within: Duration | None = None
) -> None:
    """The `lines` meet at a station at these `minutes` of the hour, by default the symmetry minute and half an hour on.

    They arrive at most `within` minutes before, and leave as soon after. Each takes the minute that is nearest to it.
    """
    scenario = editor.scenario
    node = scenario.nodes[find_station(scenario, station, "station")]
    if not lines:
        refuse("lines", phrase("choose the lines that meet"))
    margin_s = -(-node.min_transfer_s // 2)
    if within is None:
        within = max(min(_WITHIN_S + _FOR_EACH_LINE_S * len(lines), _WIDEST_S), margin_s)
    if not margin_s <= within <= _NARROW_S:
        refuse("within", phrase("must be from half the station's transfer time to 15 minutes"))
    minutes = minutes or [scenario.symmetry_minute_s, scenario.symmetry_minute_s + 1800]
    hub = _Hub(editor, Moves(editor, "minutes"), node.id, minutes, Range(margin_s, within))
    joined = [line for line in dict.fromkeys(lines) if hub.join(_read(editor, line))]
    told = [symmetry_minute(minute_s) for minute_s in minutes]
    editor.notes.insert(0, words.HUB(station=node.name, lines=joined, within=within, minutes=told))


def _read(editor: Editor, name: str) -> Line:
    if not runs_of_line(editor.scenario, name):
        refuse("lines", phrase("there is no line “{name}”; it may have been renamed or removed", name=f"{name:.60}"))
    return read_line(editor.scenario, name, editor.times)


@dataclass
class _Hub:
    editor: Editor
    moves: Moves
    node: str
    minutes_s: Sequence[int]
    distance: Range
    """Of each arrival and departure from the minute."""

    def __post_init__(self) -> None:
        self.placed: set[str] = set()

    def join(self, line: Line) -> bool:
        """False for a line that is spread evenly with one which has joined, and so comes in between."""
        scenario = self.editor.scenario
        calls = [call for back in (False, True) if (call := self._call(line.direction(back)))]
        if not calls:
            refuse(
                "lines",
                phrase("{line} does not stop at {station}", line=line.name, station=scenario.nodes[self.node].name),
            )
        if pinned := [run.id for run, _ in calls if run.pinned]:
            refuse("lines", phrase("{run} is pinned, locked or promised to an operator; free it first", run=pinned[0]))
        minutes_s = self.minutes_s
        for run, position in calls:
            centre_s = self._centre_s(run, position)
            by_s = min((nearest_s(minute_s - centre_s, cycle_of(run)) for minute_s in minutes_s), key=abs)
            if run.id in self.placed and abs(by_s) > self.distance.high:
                self.editor.notes.append(words.KEEPS_INTERVAL(line=line.name))
                return False
            self._hold(line, run, position, centre_s + by_s, by_s)
            minutes_s = self._minutes_back(line, run, centre_s + by_s)
        return True

    def _call(self, courses: Sequence[Course]) -> tuple[Run, int] | None:
        calls = ((one.run, k) for one in courses for k, stop in enumerate(one.run.stops) if stop.node == self.node)
        return next(((run, k) for run, k in calls if run.stops[k].boarding and run.repetitions), None)

    def _centre_s(self, run: Run, position: int) -> int:
        """The minute of a hub that would suit the run as it now stands."""
        times = self.moves.times(run)
        if position == 0:
            return times[0] - self.distance.low
        return times[arrival_event(position)] + max(self.distance.low, run.stops[position].dwell.low // 2)

    def _minutes_back(self, line: Line, run: Run, time_s: int) -> Sequence[int]:
        """Those of the hub's minutes that the line's symmetry leaves to its other direction."""
        for symmetry in symmetries_of(self.editor.scenario, line.name)[:1]:
            period_s, most_s = symmetry.period_for(run), symmetry.tolerance_s + self.distance.high - self.distance.low
            if images := [one for one in self.minutes_s if abs(symmetry.off_s(time_s + one, period_s)) <= most_s]:
                return images
            minute = symmetry_minute(symmetry.minute_s)
            refuse(
                "minutes",
                phrase(
                    "{line} is symmetric about {minute}, so its directions cannot meet then",
                    line=line.name,
                    minute=minute,
                ),
            )
        return self.minutes_s

    def _hold(self, line: Line, run: Run, position: int, time_s: int, by_s: int) -> None:
        editor, (least_s, most_s) = self.editor, self.distance
        most_s = max(most_s, -(-run.stops[position].dwell.low // 2))
        slots = {
            arrival_event(position): Range(time_s - most_s, time_s - least_s),
            departure_event(position): Range(time_s + least_s, time_s + most_s),
        }
        slots = {event: slot for event, slot in slots.items() if 0 <= event < run.event_count}
        if min(slot.low for slot in slots.values()) < 0:
            refuse("minutes", phrase("that would take a train out of the service day, 00:00 to 47:59"))
        together = tied_to(editor.scenario, [run.id])
        kept = _narrow_stations(run) - {self.node}
        if run.id not in self.placed and not (kept and _allows(editor, run, slots)):
            self.moves.move(together, by_s)
            if kept and by_s and len(kept) < len(run.stops) - 1:
                names = sorted(editor.scenario.nodes[node].name for node in kept)
                editor.notes += {words.SLOTS_MOVE(line=line.name, stations=names)} - set(editor.notes)
        self.placed |= together
        for event, slot in slots.items():
            editor.change("runs", run.id)["stops"][position]["arrival" if event % 2 else "departure"] = written_slot(
                slot
            )
        for other in map(editor.run, together):
            dwells_s = [
                2 * most_s * (event % 2 == 0 and other.way[event // 2] == self.node)
                for event in range(1, other.event_count)
            ]
            allow_as_long(editor, other, dwells_s)


def _narrow_stations(run: Run) -> set[str]:
    """Where the run is held, as by a typed minute or another hub."""
    return {
        run.way[stop_of_event(event)] for event, slot in given_slots(run).items() if slot.high - slot.low < _NARROW_S
    }


def _allows(editor: Editor, run: Run, slots: dict[int, Range]) -> bool:
    """Whether the run can reach the hub without leaving its other slots."""
    possible = propagated_slots(editor.scenario.only([run.id]), run.id)
    event, slot = min(slots.items())
    return possible is not None and possible[event].low <= slot.high and slot.low <= possible[event].high
