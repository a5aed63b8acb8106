"""Tiny random scenarios that use every rule, and their answers by trying every timetable."""

import random
from contextlib import suppress
from itertools import accumulate, count, pairwise, permutations, product
from math import prod

from solver.check import Rule, check
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.clock import parse_clock, short_clock
from solver.model.days import WEEKDAYS
from solver.model.errors import BadInputError
from solver.model.links import LinkKind
from solver.model.rollout import roll_out
from solver.model.solution import Solution

NODES = "ABCD"
ROUTES = ["AB", "BA", "BC", "CB", "ABC", "ABC", "CBA", "CBA", "BCD", "DCB", "ABCD", "DCBA", "ABA", "BCB"]


def tiny_document(seed, runs=None):
    """A valid scenario on whole minutes, whose few runs want the same tracks at about the same time."""
    document = _first_valid(seed, lambda rng: _draft(rng, runs or rng.choice([2, 3, 3])))
    document = with_works(document, seed) if seed % 3 == 1 else document
    return with_categories(document, seed) if seed % 4 == 3 else document


def with_works(document, seed):
    """With closures that leave one track or slow trains down, about when the trains run."""
    rng = random.Random(seed)

    def closure(section):
        start = max(parse_clock(rng.choice(document["runs"])["stops"][0]["departure"][0]) // 60 + rng.randint(-4, 5), 0)
        hours = {"section": section, "from": _clock(start), "to": _clock(start + rng.choice([3, 6, 12, 40]))}
        if rng.random() < 0.25:
            return hours | {"tracks": 2, "slower": 1} | _days(rng)
        return hours | {"tracks": 1} | _sometimes(rng, 0.4, crossing=rng.randint(0, 2)) | _days(rng)

    sections = [section | _sometimes(rng, 0.6, tracks=2) for section in document["sections"]]
    works = [closure(section) for section in rng.sample(["AB", "AB", "BC", "BC", "CD"], rng.randint(1, 4))]
    return document | {"sections": sections, "closures": [*document.get("closures", ()), *works]}


def with_categories(document, seed):
    """With headways by category. They are drawn apart, so that the rest of each seed's scenario stays as it is."""
    rng = random.Random(seed)

    def category(key):
        return _sometimes(rng, 0.75, **{key: rng.choice("GS")})

    def headways():
        return [
            category("first") | category("second") | {"headway": rng.randint(1, 4)} for _ in range(rng.randint(0, 3))
        ]

    sections = [section | {"headways": headways()} for section in document["sections"]]
    return document | {"sections": sections, "runs": [run | category("category") for run in document["runs"]]}


def tiny_scenario(seed, runs=None):
    return parse_scenario(tiny_document(seed, runs))


def instant_document(seed):
    """Two or three trains on a single track with few loops, where most trips, dwells and margins may take no time."""
    return _first_valid(seed, _instant_draft)


def instant_scenario(seed):
    return parse_scenario(instant_document(seed))


def station_document(seed):
    """A few runs that meet at B, which has platforms or tracks, crossing routes, and trains that share a track."""

    def is_small(document):
        scenario = parse_scenario(document)
        return prod(len(list(ways_to_run(scenario, run))) for run in scenario.runs.values()) <= 400

    return next(filter(is_small, (_first_valid(f"{seed}/{attempt}", _station_draft) for attempt in count())))


def station_scenario(seed):
    return parse_scenario(station_document(seed))


def symmetric_document(seed):
    """Two runs that mirror each other, often on a single track, and sometimes a third in their way."""

    def is_small(document):
        scenario = parse_scenario(document)
        return prod(len(paths(run, 30)) for run in scenario.runs.values()) <= 400

    return next(filter(is_small, (_first_valid(f"{seed}/{attempt}", _symmetric_draft) for attempt in count())))


def symmetric_scenario(seed):
    return parse_scenario(symmetric_document(seed))


def paths(run, step_s=60):
    """Every way to time the run's first repetition, in such steps. Slots further on are left to the check."""
    spans = [run.stops[0].departure, *(span for stop in run.stops[1:] for span in (stop.trip, stop.dwell))][:-1]
    return [list(accumulate(steps)) for steps in product(*(range(low, high + 1, step_s) for low, high in spans))]


def verdict_on(scenario, times):
    part = scenario.only(times)
    return check(part, roll_out(part, times))


def timetables(scenario):
    """Every timetable with its objective. What breaks a rule with some of the runs still does with all."""
    found = [(Solution(), 0)]
    for run in scenario.runs.values():
        alone = [own for own in ways_to_run(scenario, run) if not _is_ruled_out(scenario, own)[0]]
        verdicts = ((both := times | own, _is_ruled_out(scenario, both)) for times, _ in found for own in alone)
        found = [(times, objective) for times, (is_out, objective) in verdicts if not is_out]
    return found


def ways_to_run(scenario, run):
    """Each path, with each platform for each of its trains at each stop."""
    at_stops = [[one.id for one in scenario.nodes[node].platforms] or [None] for node in run.way]
    of_a_train = [own for own in product(*at_stops) if any(own)]
    trains = [(run.id, n) for n in run.repetitions] if of_a_train else []
    for path, platforms in product(
        paths(run, 30 if scenario.symmetries else 60), product(of_a_train, repeat=len(trains))
    ):
        yield Solution({run.id: path}, dict(zip(trains, platforms, strict=True)))


def _is_ruled_out(scenario, times):
    """And the objective. Two trains may yet come to share a track through a third that is still missing."""
    verdict = verdict_on(scenario, times)
    couplings = scenario.links_of(LinkKind.COUPLING)
    waiting = {one.source.node for one in couplings if not {one.source.run, one.target.run} <= times.keys()}
    is_out = any(one.rule is not Rule.STATION_TRACKS or one.node not in waiting for one in verdict.violations)
    return is_out, verdict.objective


def least_objective(scenario):
    """None where there is no timetable."""
    return min((objective for _, objective in timetables(scenario)), default=None)


def _first_valid(seed, draft):
    rng = random.Random(seed)
    while True:
        with suppress(BadInputError):
            parse_scenario(document := draft(rng))
            return document


def _clock(minutes):
    return short_clock(minutes * 60)


def _sometimes(rng, chance, **keys):
    return keys if rng.random() < chance else {}


def _days(rng):
    return _sometimes(rng, 0.3, days=rng.sample(WEEKDAYS[3:], rng.randint(1, 3)))


def _draft(rng, run_count):
    at_midnight = rng.random() < 0.3
    nodes = [
        {"id": node, "passing": rng.random() < 0.65, "min_transfer": rng.randint(0, 2)}
        | _sometimes(rng, 0.3, tracks=rng.choice([1, 1, 2]), clearance=rng.randint(1, 2))
        for node in NODES
    ]
    sections = [
        {"id": a + b, "a": a, "b": b, "headway": rng.randint(1, 2), "tracks": rng.choice([1, 2])}
        | {"crossing": rng.randint(0, 1)}
        for a, b in [*pairwise(NODES), "CB"]
    ]
    starts = [rng.choice([0, 1434, 1440]) if at_midnight else 420 for _ in range(run_count)]
    runs = [_run(rng, f"R{n}", start + rng.randint(0, 3 * run_count)) for n, start in enumerate(starts)]
    closed = rng.choice(starts) + rng.randint(0, 16)
    closure = {"section": rng.choice(["AB", "BC"]), "from": _clock(closed), "to": _clock(closed + 2)} | _days(rng)
    document = {"format": FORMAT, "name": "Tiny", "nodes": nodes, "sections": sections, "runs": runs}
    return document | _sometimes(rng, 0.25, closures=[closure]) | _links(rng, runs)


def _run(rng, name, start):
    route = rng.choice(ROUTES)
    stops = [{"node": route[0], "departure": [_clock(start), _clock(start + rng.randint(0, 3))]}]
    open_steps = rng.sample(range(2 * len(route) - 3), min(2, 2 * len(route) - 3))
    for k, (a, b) in enumerate(pairwise(route)):
        trip, dwell = rng.randint(1, 3), rng.randint(0, 1)
        stop = {"node": b, "trip": [trip, trip + (2 * k in open_steps)]}
        stop["dwell"] = [dwell, dwell + (2 * k + 1 in open_steps) * rng.randint(1, 4)]
        stops.append(stop | ({"via": rng.choice(["BC", "BC", "BC", "CB"])} if {a, b} == set("BC") else {}))
    stops[0] |= _sometimes(rng, 0.3, wanted={"departure": _clock(start + rng.randint(0, 4)), "weight": 1.5})
    stops[-1] |= _sometimes(rng, 0.15, wanted={"arrival": _clock(start + rng.randint(2, 9))})
    stops[-1] |= _sometimes(rng, 0.15, arrival=[_clock(start + rng.randint(2, 5)), _clock(start + 11)])
    run = {"id": name, "stops": stops, "weight": rng.choice([1, 1, 2, 0.5, 0])} | _days(rng)
    if rng.random() < 0.5:
        run |= {"repeat": rng.randint(2, 3), "every": rng.choice([4, 10, 12, 15, 20, 20])}
        run |= _sometimes(rng, 0.3, omit=[{"repetitions": [rng.randint(1, 2)]} | _days(rng)])
    return run


def _symmetric_draft(rng):
    route = rng.choice(["AB", "ABC", "ABC", "ABC"])
    trips, every = [rng.randint(1, 3) for _ in route[1:]], rng.choice([None, None, 6, 10, 12])
    is_open = rng.choice([0, 1, 1, 2])

    def run(name, way, trips, start):
        stops = [{"node": way[0], "departure": [_clock(start), _clock(start + rng.randint(0, 2))]}]
        for k, (node, trip) in enumerate(zip(way[1:], trips, strict=True)):
            longer = rng.random() < 0.15
            stops.append({"node": node, "trip": [trip + longer, trip + (longer or 2 * k == is_open)]})
            stops[-1]["dwell"] = [0, rng.randint(1, 2) * (is_open == 1)]
        stops[0] |= _sometimes(rng, 0.5, wanted={"departure": _clock(start + rng.randint(0, 2)), "weight": 1.5})
        return {"id": name, "stops": stops} | ({"every": every, "repeat": 2} if every else {})

    runs = [run("R0", route, trips, 420), run("R1", route[::-1], trips[::-1], 420 + rng.randint(-1, 3))]
    runs += [run("R2", rng.choice(["AB", "BA"]), [2], 420 + rng.randint(-2, 5))] * (rng.random() < 0.4)
    runs[0] |= _sometimes(rng, 0.2 * bool(every), omit=[{"repetitions": [1]}])
    meet = (parse_clock(runs[1]["stops"][0]["departure"][0]) // 60 - 420 + sum(trips) + rng.randint(1, 3)) / 2
    symmetry = {"one": "R0", "other": "R1", "minute": meet} | _sometimes(rng, 0.3, tolerance=1)
    turn = {"node": route[-1], "from": {"run": "R0"}, "to": {"run": "R1", "repetition": 2}, "min": 1, "max": 12}
    return {
        "format": FORMAT,
        "name": "Symmetric",
        "nodes": [{"id": node, "passing": rng.random() < 0.8} for node in "ABC"],
        "sections": [
            {"id": a + b, "a": a, "b": b, "headway": 1, "tracks": rng.choice([1, 2]), "crossing": rng.randint(0, 1)}
            for a, b in pairwise("ABC")
        ],
        "runs": runs,
        "symmetries": [symmetry | _sometimes(rng, 0.25, period=rng.choice([2, 3]))],
        **_sometimes(rng, 0.4 * bool(every), turnarounds=[turn | {"weight": rng.choice([0, 2])}]),
    }


def _instant_draft(rng):
    nodes = [
        {"id": node, "passing": rng.random() < 0.2, "min_transfer": 0} | _sometimes(rng, 0.1, tracks=rng.randint(1, 2))
        for node in NODES
    ]
    sections = [
        {"id": a + b, "a": a, "b": b, "headway": 1, "tracks": 1, "crossing": rng.choice([0, 0, 0, 0, 1])}
        for a, b in pairwise(NODES)
    ]
    routes = [rng.choice(["ABCD", "ABCD", "ABC", "ABCBA"]), rng.choice(["DCBA", "DCBA", "CBA", "DCB"])]
    routes += rng.choices(ROUTES, k=rng.randint(0, 1))
    runs = [_instant_run(rng, f"R{n}", route) for n, route in enumerate(routes)]
    closure = {"section": rng.choice(["AB", "BC"]), "from": "07:01", "to": "07:02"}
    document = {"format": FORMAT, "name": "Instant", "nodes": nodes, "sections": sections, "runs": runs}
    return document | _sometimes(rng, 0.15, closures=[closure]) | _links(rng, runs)


def _instant_run(rng, name, route):
    start = 420 + rng.randint(0, 2)
    wanted = {"departure": _clock(start + rng.randint(0, 2))}
    stops = [{"node": route[0], "departure": [_clock(start), _clock(start + rng.randint(0, 3))], "wanted": wanted}]
    open_steps = rng.sample(range(2 * len(route) - 3), min(2, 2 * len(route) - 3))
    for k, node in enumerate(route[1:]):
        trip, dwell = rng.choice([0, 0, 0, 1]), rng.choice([0, 0, 1])
        trips, dwells = [trip, trip + (2 * k in open_steps)], [dwell, dwell + 2 * (2 * k + 1 in open_steps)]
        stops.append({"node": node, "trip": trips, "dwell": dwells})
    stops[-1] |= _sometimes(rng, 0.3, wanted={"arrival": _clock(start + rng.randint(0, 5)), "weight": 3})
    return {"id": name, "stops": stops} | _sometimes(rng, 0.3, repeat=2, every=rng.choice([3, 6, 10]))


def _station_draft(rng):
    ids = list("123"[: rng.choice([0, 1, 2, 2, 2, 2, 3])])
    arms = ["AB", "CB", "DB"]

    def some(values, chance, key):
        return _sometimes(
            rng, chance * bool(values), **{key: rng.sample(values, max(len(values) - rng.randint(1, 2), bool(values)))}
        )

    def move():
        sections = _sometimes(rng, 0.3, **{"from": rng.choice(arms)}) | _sometimes(rng, 0.3, to=rng.choice(arms))
        return {"event": rng.choice(["arrival", "departure"])} | sections | some(ids, 0.6, "platforms")

    platforms = [
        {"id": id_}
        | some(arms, 0.12, "sections")
        | _sometimes(rng, 0.3, length=150)
        | _sometimes(rng, 0.08, boarding=False)
        for id_ in ids
    ]
    hub = {"id": "B", "clearance": rng.randint(1, 2)} | (
        {"platforms": platforms} if ids else {"tracks": rng.randint(1, 2)}
    )
    margins = (rng.choice([2, 1, [3, 1], [0, 2]]) for _ in range(rng.choice([0, 1, 1, 2])))
    hub["exclusions"] = [{"one": move(), "other": move(), "margin": margin} for margin in margins]
    at_midnight, run_count = rng.random() < 0.25, rng.choice([2, 3, 3])
    starts = [rng.choice([0, 1437]) if at_midnight else 420 for _ in range(run_count)]
    runs = [_station_run(rng, f"R{n}", start + rng.randint(0, 3), repeats=n < 2) for n, start in enumerate(starts)]
    for stop in (stop for run in runs for stop in run["stops"] if stop["node"] == "B" and ids):
        stop |= some(ids, 0.1, "platforms")
        stop |= _sometimes(rng, 0.5, wanted={"platform": rng.choice(ids), "weight": rng.choice([0.5, 1, 3])})
    return {
        "format": FORMAT,
        "name": "Station",
        "nodes": [hub, *({"id": node} for node in "ACD")],
        "sections": [{"id": ends, "a": ends[0], "b": "B", "headway": 1} for ends in arms],
        "runs": runs,
        **_shared_tracks(rng, list(zip(runs, starts, strict=True))),
    }


def _station_run(rng, name, start, *, repeats):
    route = rng.choice(["ABC", "ABD", "CBA", "DBA", "AB", "CB", "BA", "BD"])
    start += 3 * (route[0] == "B")
    wanted = {"departure": _clock(start), "weight": rng.choice([0.5, 2])}
    stops = [{"node": route[0], "departure": [_clock(start), _clock(start + rng.randint(1, 3))], "wanted": wanted}]
    stops += [{"node": node, "trip": 2, "dwell": rng.choice([[0, 1], [1, 2], 3, 4])} for node in route[1:]]
    run = {"id": name, "stops": stops} | _sometimes(rng, 0.3, length=200) | _days(rng)
    return run | _sometimes(rng, 0.35 * repeats, repeat=2, every=rng.choice([3, 4, 6]))


def _shared_tracks(rng, runs):
    links = {"turnarounds": [], "couplings": [], "connections": []}
    for (a, of_a), (b, of_b) in permutations(runs, 2):
        first, last = b["stops"][0]["node"], a["stops"][-1]["node"]
        if a["stops"][0]["node"] == "B" or b["stops"][-1]["node"] == "B" or of_a != of_b:
            continue
        link = {"node": "B", "from": {"run": a["id"]}, "to": {"run": b["id"]}, "min": rng.randint(0, 2), "max": 8}
        if first == last == "B" and rng.random() < 0.5:
            links["turnarounds"].append(link | _sometimes(rng, 0.5, weight=1.5))
        elif "B" in (first, last) and rng.random() < 0.55:
            links["couplings"].append(link)
        elif rng.random() < 0.15:
            links["connections"].append(link)
    return links


def _links(rng, runs):
    def end(run):
        return {"run": run["id"], "repetition": rng.choice([1, 1, 1, run.get("repeat", 1)])}

    def nodes(run):
        return [stop["node"] for stop in run["stops"]]

    links = {"connections": [], "dependencies": [], "turnarounds": []}
    for a, b in product(runs, repeat=2):
        hours_apart = abs(int(a["stops"][0]["departure"][0][:2]) - int(b["stops"][0]["departure"][0][:2]))
        if hours_apart > 1:
            continue
        ends = {"from": end(a), "to": end(b)}
        if a is b:
            ends["from"]["repetition"], ends["to"]["repetition"] = 1, 2
        in_order = a["stops"][0]["departure"] < b["stops"][0]["departure"] or (a is b and "repeat" in a)
        common = sorted(set(nodes(a)[1:]) & set(nodes(b)[:-1]))
        if in_order and nodes(a)[-1] == nodes(b)[0] and rng.random() < 0.6:
            links["turnarounds"].append(ends | {"node": nodes(b)[0], "min": rng.randint(0, 1), "max": 15})
        elif in_order and common and rng.random() < 0.3:
            weight = rng.choice([1, 2.5])
            links["connections"].append(
                ends | {"node": rng.choice(common), "max": rng.randint(5, 20), "weight": weight}
            )
        elif a is not b and rng.random() < 0.06:
            ends["from"]["node"], ends["to"]["node"] = nodes(a)[0], rng.choice(nodes(b)[:-1])
            links["dependencies"].append(ends | {"min": rng.randint(-9, 0), "max": rng.randint(0, 9)})
    return links
