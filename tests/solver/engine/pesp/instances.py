"""Small random instances, and their optimum by trying every timetable."""

import itertools
import random

from solver.engine.pesp.instance import Arc, Instance


def random_instance(seed, events=5, arcs=7, period=None):
    """With loops, parallel arcs, fixed and free arcs, and bounds outside the period."""
    draw = random.Random(seed)
    period = period or draw.choice([4, 5, 6, 7])

    def arc():
        tail, head = draw.sample(range(events), 2) if draw.random() < 0.95 else (0, 0)
        low = draw.randint(-2 * period, 2 * period)
        span = draw.choice([0, 1, 2, period // 2, period - 2, period - 1, period + 2])
        return Arc(tail, head, low, low + span, draw.randint(0, 9))

    return Instance(period=period, events=events, arcs=tuple(arc() for _ in range(arcs)))


def cost(instance, times):
    """The weighted slack from the definition, or None where an arc is violated."""
    total = 0
    for tail, head, low, high, weight in instance.arcs:
        tensions = [x for x in range(low, high + 1) if (x - times[head] + times[tail]) % instance.period == 0]
        if not tensions:
            return None
        total += weight * (tensions[0] - low)
    return total


def optimum(instance):
    timetables = itertools.product([0], *[range(instance.period)] * (instance.events - 1))
    costs = (cost(instance, times) for times in timetables)
    return min((value for value in costs if value is not None), default=None)


def planted_instance(seed, events, arcs, period):
    """An instance without loops or spans of a period, and a timetable that it was built around."""
    draw = random.Random(seed)
    times = [draw.randrange(period) for _ in range(events)]

    def arc():
        tail, head = draw.sample(range(events), 2)
        span = draw.choice([1, period // 3, period - 2, period - 1])
        low = times[head] - times[tail] - draw.randint(0, span)
        return Arc(tail, head, low, low + span, draw.randint(0, 9))

    return Instance(period=period, events=events, arcs=tuple(arc() for _ in range(arcs))), times
