"""Small scenarios for the periodic method, and the way to their days."""

from solver.engine.events import number_events
from solver.engine.periodic.day import survey_day
from solver.engine.propagate import propagate
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.result import Method, Options
from solver.solve import solve
from tests.material import case_document


def case(name):
    return parse_scenario(case_document(name))


def day_of(scenario):
    events = number_events(scenario)
    return survey_day(events, propagate(events))


def solve_at(scenario, period, **options):
    return solve(scenario, Options(method=Method.PERIODIC, period=period, **{"workers": 1} | options))


def run(name, departure, *, route="AB", trip=10, dwell=0, **keys):
    slot = [departure, departure] if isinstance(departure, str) else departure
    stops = [{"node": node, "trip": trip, "dwell": dwell} for node in route[1:]]
    return {"id": name, "stops": [{"node": route[0], "departure": slot}, *stops]} | keys


def line(*runs, tracks=2, headway=2, crossing=0, **keys):
    """A railway from A to B."""
    section = {"id": "AB", "a": "A", "b": "B", "tracks": tracks, "headway": headway, "crossing": crossing}
    network = {"nodes": [{"id": "A"}, {"id": "B"}], "sections": [section]}
    return parse_scenario({"format": FORMAT, "name": "Line", "runs": list(runs)} | network | keys)
