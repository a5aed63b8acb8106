"""The tiny railway, and the model's own arithmetic on it.

Every run has a line of its own, which tells it apart however it is renamed, restored or branched.
"""

from dataclasses import replace

from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock, short_clock
from solver.model.days import WEEK

HOUR_S = 3600
EVERY_DAY = 0b1111111
TRAINS = 3
CALENDAR = ("the scenario", "calendar")
PATH = ("pinned", "slots", "trip", "dwell", "repeat", "second train", "other trains")
"""The fields of a run that an offer promises."""


def railway(name):
    """Double track to B, then a single one, which `down` uses between the hourly trains to C."""
    return {
        "format": "psi-scenario/1",
        "name": name,
        "nodes": [{"id": node} for node in "ABC"],
        "sections": [
            {"id": "AB", "a": "A", "b": "B", "headway": 2},
            {"id": "BC", "a": "B", "b": "C", "tracks": 1, "headway": 2, "crossing": 1},
        ],
        "runs": [hourly("up", "up", "08:04"), hourly("down", "down", "08:40", way="CBA")],
    }


def hourly(id_, line, at, way="ABC"):
    """Three trains that may leave up to six minutes later than wanted."""
    first = {"node": way[0], "departure": [at, short_clock(parse_clock(at) + 360)], "wanted": {"departure": at}}
    stops = [first, {"node": way[1], "trip": 7, "dwell": [1, 3]}, {"node": way[2], "trip": 7}]
    return {"id": id_, "line": line, "every": 60, "repeat": TRAINS, "stops": stops}


def facts_of(document):
    """All that the scenario asks for, by subject and field. A subject is a run's line, a closure or a link."""
    scenario = replace(parse_scenario(document), calendar=WEEK)
    subjects = [(run.line, _fields_of(run)) for run in scenario.runs.values()]
    if calendar := document.get("calendar"):
        subjects.append((CALENDAR[0], {CALENDAR[1]: (calendar["from"], calendar["to"])}))
    subjects += [(f"closure {one.id}", {"closure": one}) for one in scenario.closures]
    for link in scenario.links:
        ends = scenario.runs[link.source.run].line, scenario.runs[link.target.run].line
        subjects.append((f"link {link.id}", {"link": (*ends, link.gap)}))
    assert len(dict(subjects)) == len(subjects), "A run is there twice."
    asked = {(subject, field): value for subject, fields in subjects for field, value in fields.items()}
    return asked | layout_facts(scenario) | demand_facts(scenario)


def demand_facts(scenario):
    flows = scenario.demand.flows if scenario.demand else ()
    counts = {f"flow {flow.origin}{flow.destination}": flow.passengers for flow in flows}
    weights = {f"weight {node.id}": node.weight for node in scenario.nodes.values() if node.weight is not None}
    return {(subject, "demand"): value for subject, value in (counts | weights).items()}


def layout_facts(scenario):
    boxes = {f"box {one.id}": (one.box_x, one.box_y) for one in scenario.nodes.values() if one.box_x is not None}
    corridors = {f"corridor {one.id}": "".join(one.stations) for one in scenario.corridors}
    return {(subject, "layout"): value for subject, value in (boxes | corridors).items()}


def layout_in(facts):
    return {key: value for key, value in facts.items() if key[1] == "layout"}


def _fields_of(run):
    return {
        "id": run.id,
        "operator": run.operator or "",
        "weight": run.weight,
        "pinned": run.pinned,
        "slots": tuple(_ends(slot) for stop in run.stops for slot in (stop.arrival, stop.departure))[1:-1],
        "wishes": tuple(stop.wanted for stop in run.stops),
        "trip": _ends(run.stops[1].trip),
        "dwell": _ends(run.stops[1].dwell),
        "pick_up": run.stops[1].pick_up,
        "repeat": run.repeat,
        "second train": run.days(2) if run.repeat > 1 else 0,
        "other trains": tuple((n, days) for n, days in enumerate(run.train_days, 1) if n != 2 and days != EVERY_DAY),
    }


def _ends(span):
    return span and (span.low, span.high)


def lines_in(facts):
    return sorted(subject for subject, field in facts if field == "id")


def differing(before, after):
    return {key for key in before | after if before.get(key) != after.get(key)}


def with_values(facts, values):
    """None removes a fact."""
    return {key: value for key, value in (facts | values).items() if value is not None}


def trains_of(run, events):
    """The days and times of each train that is not cancelled."""
    return [
        (WEEK.adopt(days), tuple(time_s + index * run.every_s for time_s in events))
        for index, days in enumerate(run.train_days)
        if days
    ]


def trains_by_line(scenario, times):
    return {scenario.runs[name].line: trains_of(scenario.runs[name], events) for name, events in times.items()}


def cost_of(scenario, times):
    """The objective of FORMAT.md, in minutes. The links here have no weight."""
    seconds = 0
    for run in scenario.runs.values():
        events = times[run.id]
        each_s = run.weight * (events[-1] - events[0])
        for index, wish in ((index, stop.wanted) for index, stop in enumerate(run.stops) if stop.wanted):
            wanted = ((2 * index - 1, wish.arrival_s), (2 * index, wish.departure_s))
            each_s += sum(wish.weight * abs(events[event] - time_s) for event, time_s in wanted if time_s is not None)
        seconds += each_s * len(trains_of(run, events))
    return seconds / 60
