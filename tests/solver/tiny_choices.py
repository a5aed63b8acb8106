"""Tiny scenarios with runs that may be dropped, or with measures, and their answers by trying every subset."""

import random
from itertools import chain, combinations

from solver.formats.scenario import parse_scenario
from solver.infrastructure.building import built
from solver.model.objective import floor
from tests.solver.tiny import least_objective, timetables


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def with_drop_costs(document, seed):
    rng = random.Random(seed)

    def keys():
        if rng.random() < 0.3:
            return {}
        return {"drop_cost": rng.choice([0, 0.5, 1.3, 2, 4, 30])} | ({"bundle": "pair"} if rng.random() < 0.3 else {})

    return document | {"runs": [run | keys() for run in document["runs"]]}


def least_objective_with_dropping(scenario):
    """None where there is no timetable."""
    found = []
    for bundles in subsets(scenario.bundles()):
        dropped = [scenario.runs[run] for bundle in bundles for run in bundle]
        rest = scenario.without([run.id for run in dropped])
        if (least := least_objective(rest)) is not None:
            prices = sum(run.drop_cost * len(run.repetitions) for run in dropped)
            found.append(least - floor(rest) + floor(scenario) + prices)
    return min(found, default=None)


def with_some_measures(document, seed):
    """Four of them, of which some overlap."""
    rng = random.Random(seed)
    sections, nodes = document["sections"], document["nodes"]
    parts = [
        *(("sections", {"id": one["id"], "tracks": 2}) for one in sections if one.get("tracks") == 1),
        *(("sections", {"id": one["id"], "headway": 1}) for one in sections if one["headway"] > 1),
        *(("nodes", {"id": one["id"], "passing": True}) for one in nodes if one.get("passing") is False),
        *(("nodes", {"id": one["id"], "tracks": one["tracks"] + 1}) for one in nodes if one.get("tracks")),
        *(("nodes", {"id": one["id"], "platform_beside": "1"}) for one in nodes if one.get("platforms")),
        *(("nodes", {"id": "B", "flyover": arm}) for one in nodes if one.get("exclusions") for arm in ("AB", "CB")),
    ]

    def measure(name):
        lists = {"sections": {}, "nodes": {}}
        for key, upgrade in rng.sample(parts, min(rng.randint(1, 3), len(parts))):
            lists[key][upgrade["id"]] = upgrade
        return {"id": name, "cost": rng.choice([0, 1, 2.5, 4, 7])} | {
            key: [*own.values()] for key, own in lists.items()
        }

    return document | {"measures": list(map(measure, "wxyz"))}


def least_sets(document):
    """Each set of measures that gives a timetable and holds no other such set, with its cost."""
    costs, found = {measure["id"]: measure["cost"] for measure in document["measures"]}, {}
    for ids in map(frozenset, subsets(costs)):
        if not any(ids >= smaller for smaller in found) and timetables(parse_scenario(built(document, ids))):
            found[ids] = sum(costs[id_] for id_ in ids)
    return found
