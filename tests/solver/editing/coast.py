"""A line to edit as a whole, and a look at its trains that does not go through the editor's own view of it."""

from solver.editing.bands import bands_of
from solver.editing.line import read_line
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from tests.solver.editing.trying import after


def network():
    """A–B–C–D, 10 km each, with E off B."""
    return {
        "format": "psi-scenario/1",
        "name": "Coast",
        "nodes": [{"id": name, "x": 10 * index, "y": 0} for index, name in enumerate("ABCDE")],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 2, "km": 10} for a, b in ("AB", "BC", "CD", "BE")],
        "runs": [],
    }


def coast(**more):
    """S1 leaves A every 30 min from 06:00 to 22:00, with trips of 9′30″ and dwells of 1 min, and D at 06:29:30."""
    pattern = {"first": "6:00", "last": "22:00", "every": 30, "leeway": 3, "symmetric": False}
    return after(network(), "add_line", origin="A", destination="D", line="S1", **pattern | more)


def trains(document, station="A", towards="B", day="mon", times=None):
    """Each departure from a station towards its neighbour, with the train's destination."""
    scenario = parse_scenario(document)
    times = times or provisional_timetable(scenario).times
    found = [
        (times[run.id][2 * k] + run.shift_s(n), run.way[-1])
        for run in scenario.runs.values()
        for k in range(len(run.way) - 1)
        for n in run.repetitions
        if run.way[k : k + 2] == (station, towards) and scenario.calendar.day(day) in run.days(n)
    ]
    return [f"{short_clock(time_s)} {goal}" for time_s, goal in sorted(found)]


def between(listed, first, last):
    return ", ".join(train for train in listed if first <= train[:5] <= last)


def bands(document, name="S1"):
    """By what the planner reads of the way out."""
    line = read_line(parse_scenario(document), name)
    return {
        f"{short_clock(span.first_s)}–{short_clock(span.last_s)} /{band.every_s // 60} {line.route[band.end]}": band.key
        for band in bands_of(line)
        if (span := band.spans.get(False))
    }
