"""The compiled moves, and the crossover, against trying everything."""

import itertools
import random

import numpy as np
import pytest

from solver.engine.pesp.crossover import Crossover
from solver.engine.pesp.instance import Arc, Instance
from solver.engine.pesp.moves import retime_tree, shift_cluster, sweep, workspace
from solver.engine.pesp.network import lay_out
from tests.solver.engine.pesp.instances import cost, planted_instance

HARD = 1e30


def prepared(instance, times):
    network = lay_out(instance)
    return network, workspace(network, np.random.default_rng(0)), np.array(times, np.int32)


def least(instance, timetables):
    return min(value for times in timetables if (value := cost(instance, times)) is not None)


@pytest.mark.parametrize("hold", [0.0, np.inf])
def test_tree_gets_its_best_times(hold):
    sizes = set()
    for seed in range(40):
        instance, start = planted_instance(seed, events=5, arcs=8, period=4 + seed % 3)
        network, work, times = prepared(instance, start)
        size = retime_tree(network, work, times, seed % 5, hold, 0.0, HARD)
        tree = set(work.members[:size].tolist())
        choices = [range(instance.period) if event in tree else [time] for event, time in enumerate(start)]
        assert cost(instance, times.tolist()) == least(instance, itertools.product(*choices))
        assert not work.contacts.any()
        sizes.add(size)
    assert max(sizes) >= 4


@pytest.mark.parametrize("period", [31, 32, 60, 64, 97, 200])
def test_tree_handles_any_span_of_any_period(period):
    # Events 0 and 1 are the tree; both are linked to event 2, which therefore stands still.
    draw = random.Random(period)
    for span in (4, 5, 24, 25, period // 2, period - 1):
        ends = [(0, 1, span), (1, 2, period - 1), (2, 0, period - 1)]
        lows = [draw.randrange(period) for _ in ends]
        arcs = [Arc(a, b, low, low + wide, draw.randint(1, 9)) for (a, b, wide), low in zip(ends, lows, strict=True)]
        instance = Instance(period=period, events=3, arcs=tuple(arcs))
        network, work, times = prepared(instance, [0, lows[0], 7])
        assert retime_tree(network, work, times, 0, 0.0, 0.0, HARD) == 2
        every = ([t, (t + lows[0] + slack) % period, 7] for t in range(period) for slack in range(span + 1))
        assert instance.weighted_slack(times.tolist()) == min(map(instance.weighted_slack, every))
        assert not instance.violated(times.tolist())


def test_cluster_gets_its_best_shift():
    for seed in range(40):
        instance, start = planted_instance(seed, events=8, arcs=12, period=12)
        network, work, times = prepared(instance, start)
        size = shift_cluster(network, work, times, seed % 8, 0.3 * (seed % 2), 0.0, HARD)
        cluster = set(work.members[:size].tolist())
        shifted = ([time + by * (event in cluster) for event, time in enumerate(start)] for by in range(12))
        assert cost(instance, times.tolist()) == least(instance, shifted)
        assert not work.contacts.any()


def test_heat_never_breaks_a_hard_link():
    instance, start = planted_instance(1, events=60, arcs=100, period=20)
    network, work, times = prepared(instance, start)
    for _ in range(50):
        work.waiting[:] = True
        assert sweep(network, work, times, np.arange(60), 10**6, 1e4, HARD) == 60
        assert not work.waiting.any()
    assert times.tolist() != start
    assert cost(instance, times.tolist()) is not None


def test_crossover_shifts_the_region_to_its_cheapest_place():
    # Three lines of two events, with transfers between them that allow any time.
    draw, generator = random.Random(0), np.random.default_rng(0)
    trips = [Arc(event, event + 1, 3, 4, 1) for event in (0, 2, 4)]
    transfers = [Arc(*draw.sample(range(6), 2), low, low + 9, draw.randint(1, 9)) for low in range(9)]
    instance = Instance(period=10, events=6, arcs=(*trips, *transfers))
    base, donor = np.array([0, 3, 5, 8, 2, 5], np.int32), np.array([0, 4, 0, 4, 1, 5], np.int32)
    crossover = Crossover(instance)
    for _ in range(20):
        child = crossover.cross(base, donor, generator)
        region = np.repeat((child[1::2] - child[::2]) % 10 == 4, 2)
        assert region.any()
        assert crossover.judge(child) == (0, least(instance, ((child + by * region).tolist() for by in range(10))))
