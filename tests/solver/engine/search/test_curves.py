"""Cost curves and gaps, against tables of every delay."""

import random

import numpy as np

from solver.engine.search import curves, gaps
from solver.engine.search.placement import GAP, PIECE

DELAYS = range(30)


def room(kind):
    return np.zeros(500, kind)


def table(pieces):
    costs = [(d, p["intercept"] + p["slope"] * d) for p in pieces for d in range(p["low"], p["high"] + 1)]
    assert [d for d, _ in costs] == sorted({d for d, _ in costs}), "pieces overlap or are out of order"
    return dict(costs)


def least(costs):
    return dict(sorted(costs, reverse=True))


def random_curve(rng):
    pieces, end, costs = room(PIECE), 0, []
    for _ in range(rng.randint(1, 5)):
        low, high = sorted(rng.choices(DELAYS, k=2))
        intercept, slope = rng.randint(-40, 40), rng.randint(-3, 3)
        end = curves.lower(pieces, room(PIECE), 0, end, low, high, intercept, slope)
        costs += [(d, intercept + slope * d) for d in range(low, high + 1)]
    return pieces, end, least(costs)


def random_gaps(rng, slack):
    found, end = room(GAP), 1
    assert gaps.put(found, 0, slack, 0, DELAYS[-1], 0, DELAYS[-1])
    steps = {(x, y) for x in DELAYS for y in DELAYS if 0 <= y - x <= slack}
    for _ in range(rng.randint(0, 4)):
        x, y, margin = rng.choice(DELAYS), rng.randint(-3, 3), rng.randint(0, 3)
        start_by, end_by, start_from, end_from = x - margin, x + y - margin, x + margin, x + y + margin
        end = gaps.split(found, 0, end, slack, start_by, end_by, start_from, end_from)
        steps = {(x, y) for x, y in steps if (x <= start_by and y <= end_by) or (x >= start_from and y >= end_from)}
    return found, end, steps


def test_a_curve_is_the_least_of_its_pieces():
    rng = random.Random(1)
    for _ in range(300):
        pieces, end, expected = random_curve(rng)
        assert table(pieces[:end]) == expected


def test_a_pull_cuts_the_curve_and_charges_for_distance():
    rng = random.Random(2)
    for _ in range(300):
        pieces, end, before = random_curve(rng)
        (low, high), best, weight = sorted(rng.choices(DELAYS, k=2)), rng.randint(-5, 35), rng.randint(0, 4)
        end = curves.pull(pieces, room(PIECE), 0, end, low, high, best, weight)
        assert table(pieces[:end]) == {
            d: cost + weight * abs(d - best) for d, cost in before.items() if low <= d <= high
        }


def test_gaps_hold_just_the_steps_that_pass_before_or_behind_every_obstacle():
    rng = random.Random(3)
    for _ in range(300):
        slack = rng.randint(0, 6)
        found, end, expected = random_gaps(rng, slack)
        assert expected == {
            (x, y)
            for start_low, start_high, end_low, end_high, _ in found[:end].tolist()
            for x in range(start_low, start_high + 1)
            for y in range(max(end_low, x), min(end_high, x + slack) + 1)
        }


def test_carrying_a_curve_takes_the_cheapest_start_for_each_end():
    rng = random.Random(4)
    for _ in range(300):
        slack = rng.randint(0, 6)
        (pieces, start, before), (found, count, steps) = random_curve(rng), random_gaps(rng, slack)
        end = curves.carry(pieces, room(PIECE), 0, start, start, found, 0, count, slack)
        assert table(pieces[start:end]) == least((y, before[x]) for x, y in steps if x in before)


def test_a_budget_drops_nothing_that_it_could_pay_for():
    rng = random.Random(5)
    for _ in range(300):
        pieces, end, before = random_curve(rng)
        kept = table(pieces[: curves.within_budget(pieces, 0, end, 2, 20)])
        assert {d: cost for d, cost in before.items() if cost + 2 * d <= 20}.items() <= kept.items() <= before.items()
