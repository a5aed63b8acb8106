"""Reads from a timetable which way each choice went, and in which order the trains use each resource."""

import numpy as np

from solver.engine.columns import Flags, Ints, distinct, select, stacked
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import EitherOr, Precedences, UnknownTableError


def fixed_order(problem: Problem, times: Ints) -> Precedences:
    """Precedences that keep every rule of the problem's tables in the way in which these times keep it."""
    found = []
    for table in problem.tables:
        match table:
            case Links():
                found.append(table.precedences())
            case EitherOr():
                takes_first = _takes_first(table, times)
                one, other = (problem.open_precedences(table, first=first) for first in (True, False))
                found += [select(one, takes_first[one.row]), select(other, ~takes_first[other.row])]
            case Alternatives():
                found.append(select(table.precedences(), table.loosest(times)))
            case Stays():
                found.append(table.binding.sequence(times))
            case PlatformPairs():
                binding = table.keep(table.apply_to(problem.visits.platforms_in(times)))
                one, other = (binding.precedences(first=first) for first in (True, False))
                a_leads = one.slack(times) >= 0
                found.append(_strongest(stacked([select(one, a_leads), select(other, ~a_leads)])))
            case Mirrors():
                pass  # A sum is no precedence: see `retime`.
            case Wishes() | Visits():
                pass
            case _:
                raise UnknownTableError(table, "the search's re-timing")
    return stacked(found)


def _strongest(asked: Precedences) -> Precedences:
    """One for each two events: the trains of two runs meet again and again."""
    asked = select(asked, np.argsort(-asked.gap))
    return select(asked, distinct(asked.tail, asked.head)[0])


def _takes_first(table: EitherOr, times: Ints) -> Flags:
    asked = table.precedences(first=True)
    return table.allows_first & table.for_whole_choice(asked.slack(times) >= 0, asked.row)
