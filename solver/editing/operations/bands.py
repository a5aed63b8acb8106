"""A line's time bands. Each operation works on both directions; a time is a departure from the start of the stretch."""

from dataclasses import replace

from solver.editing.band_trains import BandTrains, Service
from solver.editing.bands import Band, bands_of, busiest_stretch, service_days
from solver.editing.chosen_days import ALWAYS, When, chosen_days
from solver.editing.clock_face import untie
from solver.editing.editor import Editor, refuse
from solver.editing.line import Line, line_to_edit, read_line, runs_of_line
from solver.editing.perform import operation
from solver.editing.portions import Portions
from solver.editing.routing import find_station
from solver.editing.typed import Clock, Duration, Flag, Id, Text
from solver.model.clock import short_clock
from solver.model.days import Days
from solver.text import edits as words
from solver.text.message import phrase

_SHORTEST_INTERVAL_S = 60


@operation
def set_band(
    editor: Editor,
    *,
    line: Id,
    first: Clock,
    last: Clock,
    every: Duration,
    origin: Text | None = None,
    destination: Text | None = None,
    when: When = ALWAYS,
    no_further: Flag = False,
    tolerance: Duration = 0,
) -> None:
    """From `first` to `last`, trains run `every` so many minutes between two stations, by default the busiest stretch.

    Trains that go further count, unless `no_further` cuts them back. New ones are spread evenly, within `tolerance`.
    """
    old = line_to_edit(editor, line)
    start, end = _stretch(editor, old, origin, destination, busiest_stretch(old, first, last))
    days = _days(editor, when) or service_days(old)
    service = Service(start=start, end=end, first_s=first, last_s=_to_its_end(last), every_s=every, days=days)
    steps = _Steps(editor, old)
    for back in (False, True):
        steps.serve(back, replace(service, no_further=no_further, tolerance_s=tolerance))
    if not steps.finish():
        refuse("every", phrase("the trains already run like that; to shorten them, tick that none goes further"))


@operation
def change_band(
    editor: Editor,
    *,
    line: Id,
    band: Id,
    first: Clock | None = None,
    last: Clock | None = None,
    every: Duration | None = None,
    origin: Text | None = None,
    destination: Text | None = None,
    when: When = ALWAYS,
) -> None:
    """Change some of what a band says, by its `key`. The hours that it gives up go to the band beside it, if any."""
    old = line_to_edit(editor, line)
    was, steps = _band(old, band), _Steps(editor, old)
    start, end = _stretch(editor, old, origin, destination, (was.start, was.end))
    days = _days(editor, when)
    for back, span in was.spans.items():
        had = _service(was, back)
        wanted = replace(
            had, start=start, end=end, days=days or was.days, every_s=had.every_s if every is None else every
        )
        wanted = replace(wanted, first_s=had.first_s if first is None else first)
        wanted = replace(wanted, last_s=had.last_s if last is None else _to_its_end(last))
        _refuse_impossible(wanted)
        before, after = _neighbours(old, was, back)
        if replace(wanted, first_s=had.first_s, last_s=had.last_s) != had:
            steps.serve(back, replace(wanted, no_further=start > was.start or end < was.end))
        else:  # The trains that stay are left as they are, even if they are not evenly spread.
            steps.serve_any(back, replace(wanted, last_s=min(span.first_s - 1, wanted.last_s)))
            steps.serve_any(back, replace(wanted, first_s=max(span.last_s + 1, wanted.first_s)))
        steps.serve_any(back, replace(had, last_s=min(wanted.first_s - 1, had.last_s), every_s=before))
        steps.serve_any(back, replace(had, first_s=max(wanted.last_s + 1, had.first_s), every_s=after))
        if lost := was.days.without(wanted.days):
            steps.give_up(back, replace(had, days=lost), before, after)
    steps.finish()


@operation
def remove_band(editor: Editor, *, line: Id, band: Id) -> None:
    """A peak goes back to the interval of the band beside it. Any other band loses its trains."""
    old = line_to_edit(editor, line)
    was, steps = _band(old, band), _Steps(editor, old)
    for back in was.spans:
        steps.give_up(back, _service(was, back), *_neighbours(old, was, back))
    if not steps.finish():
        refuse("band", phrase("its trains also make up the bands beside it; change one of those"))


@operation
def untie_run(editor: Editor, *, run: Id) -> None:
    """Let a run leave its line's clock-face: a solve may then move it by itself."""
    untie(editor, [editor.run(run).id], editor.scenario.runs)
    editor.selected = run


class _Steps:
    """Serves one direction after the other, and reads the line again in between."""

    def __init__(self, editor: Editor, line: Line) -> None:
        self.editor, self.line, self.before = editor, line, editor.scenario
        self.shown, self.portions = dict(editor.times), Portions(editor, line)

    def serve(self, back: bool, service: Service) -> None:
        """The service's positions are those along the route of the line as it was at first."""
        _refuse_impossible(service)
        editor = self.editor
        if not runs_of_line(editor.scenario, self.line.name):
            return
        line = read_line(editor.scenario, self.line.name, self.shown, along=self.line.route)
        start, end = line.turned(service.start, service.end, back)
        if line.direction(back):
            trains = BandTrains(editor, line, back, replace(service, start=start, end=end))
            trains.serve()
            self.shown |= trains.times

    def serve_any(self, back: bool, service: Service) -> None:
        if service.first_s <= service.last_s:
            self.serve(back, service)

    def give_up(self, back: bool, service: Service, before_s: int | None, after_s: int | None) -> None:
        """`before_s` and `after_s` are the intervals of the bands that share its first and its last train."""
        sparser = [every_s for every_s in (before_s, after_s) if every_s and every_s > (service.every_s or 0)]
        if sparser:
            self.serve(back, replace(service, every_s=min(sparser)))
        else:
            first_s, last_s = service.first_s + bool(before_s), service.last_s - bool(after_s)
            self.serve_any(back, replace(service, every_s=None, first_s=first_s, last_s=last_s))

    def finish(self) -> bool:
        """Whether any train has changed."""
        editor, name = self.editor, self.line.name
        editor.selected = None
        if not (runs := runs_of_line(editor.scenario, name)):
            refuse("band", phrase("that would leave {name} without a train; remove the line instead", name=name))
        self.portions.follow(self.shown)
        had, has = (sum(len(run.repetitions) for run in some) for some in (self.line.runs, runs))
        if had != has:
            editor.notes.append(words.LINE_TRAINS(line=name, count=has, before=had))
        return editor.scenario.runs != self.before.runs


def _to_its_end(time_s: int) -> int:
    """“Until 19:30” takes in the train of 19:30:24."""
    return time_s if time_s % 60 else time_s + 59


def _days(editor: Editor, when: When) -> Days | None:
    return chosen_days(editor, when).days if when.is_given else None


def _band(line: Line, key: str) -> Band:
    if (band := next((one for one in bands_of(line) if one.key == key), None)) is None:
        refuse("band", phrase("the trains of {line} have changed; look at its bands again", line=line.name))
    return band


def _service(band: Band, back: bool) -> Service:
    span = band.spans[back]
    return Service(
        start=band.start, end=band.end, every_s=band.every_s, days=band.days, first_s=span.first_s, last_s=span.last_s
    )


def _neighbours(line: Line, band: Band, back: bool) -> tuple[int | None, int | None]:
    """The intervals of the bands on the same stretch that end where this one begins, and begin where it ends."""
    span = band.spans[back]
    alike = [
        one.spans[back]
        for one in bands_of(line)
        if back in one.spans and (one.start, one.end, one.days) == (band.start, band.end, band.days)
    ]
    before = next((one.every_s for one in alike if one.last_s == span.first_s), None)
    return before, next((one.every_s for one in alike if one.first_s == span.last_s), None)


def _stretch(
    editor: Editor, line: Line, origin: str | None, destination: str | None, usual: tuple[int, int]
) -> tuple[int, int]:
    ends = list(usual)
    for side, (argument, typed) in enumerate({"origin": origin, "destination": destination}.items()):
        if typed is not None:
            node = find_station(editor.scenario, typed, argument)
            if not (positions := [k for k, one in enumerate(line.route) if one == node]):
                refuse(
                    argument,
                    phrase(
                        "{line} does not come to {station}", line=line.name, station=editor.scenario.nodes[node].name
                    ),
                )
            ends[side] = positions[-side]
    if ends[0] == ends[1]:
        refuse("destination", phrase("must be another station than the first"))
    return min(ends), max(ends)


def _refuse_impossible(service: Service) -> None:
    if service.last_s < service.first_s:
        refuse(
            "last", phrase("is before {first}; past midnight, count on from 24:00", first=short_clock(service.first_s))
        )
    if service.every_s is not None and service.every_s < _SHORTEST_INTERVAL_S:
        refuse("every", phrase("must be a minute or more"))
