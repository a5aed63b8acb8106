"""The choice of platforms, and the rules that depend on it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from solver.engine.columns import Ints, each_row
from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.cpsat.presence import ALWAYS, Presence
from solver.engine.cpsat.variables import Literal, Time
from solver.engine.projection.platforms import PlatformPairs, Visits, members_of
from solver.engine.projection.problem import Problem

Options = Mapping[int, Literal]
"""For each platform that a berth can take, whether it does."""


@dataclass(frozen=True)
class PlatformChoices:
    visits: Visits
    options: Mapping[int, Options]
    """By berth. One whose platform does not matter is left out, and takes its first."""

    def platforms_in(self, solution: Ints) -> Ints:
        of_berth = self.visits.first_choice()[self.visits.first_rows]
        for berth, options in self.options.items():
            of_berth[berth] = chosen(options, solution)
        return of_berth[self.visits.berth]

    def hint(self, model: CpModel, platforms: Ints) -> None:
        of_berth = platforms[self.visits.first_rows].tolist()
        for berth, options in self.options.items():
            for platform, literal in options.items():
                if isinstance(literal, IntVar) and of_berth[berth] in options:
                    model.add_hint(literal, platform == of_berth[berth])

    def missed_wishes(self, model: CpModel, presence: Presence = ALWAYS) -> Iterator[Time]:
        """Their costs."""
        visits = self.visits
        columns = (visits.event, visits.berth, visits.wanted, visits.price, visits.is_wish_open)
        for event, berth, wanted, price, is_open in each_row(tuple(column[visits.price > 0] for column in columns)):
            is_met = self.options[berth][wanted] if is_open else False
            if absent := presence.absent_at(event):
                is_missed = model.new_bool_var("")
                model.add_bool_or([is_missed, is_met, *absent])
                yield price * is_missed
            else:
                yield price * (~is_met if isinstance(is_met, IntVar) else not is_met)


def add_platforms(
    model: CpModel,
    problem: Problem,
    times: Sequence[Time],
    check: Checkpoint,
    shortfall: Sequence[IntVar] = (),
    presence: Presence = ALWAYS,
) -> PlatformChoices:
    """If given, each pair may miss being apart by its shortfall."""
    visits, pairs = problem.visits, problem.platform_pairs
    for event in np.unique(visits.event[visits.allowed == 0]).tolist():
        model.add_bool_or(presence.absent_at(event))
    a, b = visits.berth[pairs.a], visits.berth[pairs.b]
    berths = np.unique(np.concatenate((a, b, visits.berth[visits.is_wish_open])))
    allowed = visits.allowed[visits.first_rows[berths]]
    options = {berth: new_options(model, own) for berth, own in checked(each_row((berths, allowed)), check)}
    rows = each_row(
        (
            a,
            b,
            pairs.a_begin,
            pairs.a_end,
            pairs.b_begin,
            pairs.b_end,
            pairs.a_platforms,
            pairs.b_platforms,
            pairs.is_one_track,
        )
    )
    for (one, other, *events, a_platforms, b_platforms, is_one_track), apart in zip(
        checked(rows, check), _ways_apart(model, problem, pairs, times, shortfall), strict=True
    ):
        for clause in escapes(options[one], options[other], a_platforms, b_platforms, bool(is_one_track)):
            model.add_bool_or([*clause, *apart, *presence.absent_at(*events)])
    return PlatformChoices(visits, options)


def new_options(model: CpModel, allowed: int) -> Options:
    platforms = members_of(allowed)
    if len(platforms) <= 1:
        return dict.fromkeys(platforms, True)
    options = {platform: model.new_bool_var("") for platform in platforms}
    model.add_exactly_one(options.values())
    return options


def chosen(options: Options, solution: Ints) -> int:
    taken = (platform for platform, one in options.items() if not isinstance(one, IntVar) or solution[one.index])
    return next(taken, 0)  # A dropped run may have none to take.


def escapes(a: Options, b: Options, a_platforms: int, b_platforms: int, is_one_track: bool) -> Iterator[list[Literal]]:
    """Clauses that all hold exactly if a row of `PlatformPairs` does not apply to the two berths' platforms."""
    if is_one_track:
        for platform in a.keys() & b.keys():
            yield [~literal for literal in (a[platform], b[platform]) if isinstance(literal, IntVar)]  # type: ignore[misc]
    else:
        sides = ((a, a_platforms), (b, b_platforms))
        yield [literal for own, named in sides for platform, literal in own.items() if not named >> platform & 1]


def _ways_apart(
    model: CpModel, problem: Problem, pairs: PlatformPairs, times: Sequence[Time], shortfall: Sequence[IntVar]
) -> Iterator[list[IntVar]]:
    """For each row, a literal for each order that the slots allow. The same trains an hour later share theirs."""
    known: dict[tuple[int, ...], IntVar] = {}
    ways = []
    for tail, head, gap, _ in (pairs.precedences(first=first) for first in (True, False)):
        ways.append(each_row((tail, head, gap, (-problem.least_gap(head, tail) >= gap) | bool(shortfall))))
    for row, both in enumerate(zip(*ways, strict=True)):
        literals = []
        for tail, head, gap, _ in (way for way in both if way[3]):
            if (key := (tail, head, gap, row if shortfall else 0)) not in known:
                known[key] = model.new_bool_var("")
                apart = times[head] - times[tail]
                model.add((apart + shortfall[row] if shortfall else apart) >= gap).only_enforce_if(known[key])
            literals.append(known[key])
        yield literals
