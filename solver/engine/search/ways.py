"""The records of rules that can be kept in several ways."""

import numpy as np

from solver.engine.columns import Ints, select, spread
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.problem import Problem
from solver.engine.search.records import AtEvents, record, records

WAY = record(np.int32, "tail", "head", "gap", "rival", "role", "at", "limit", "is_last")
"""One way to keep a rule that bears on a step: the delay of `head` minus that of `tail` is at least `gap`. The ways of
one rule stand together, up to the one that `is_last`. `rival` is the other run that the rule is about, or midnight's.

`role` says what the way asks of the step itself, with the delay of the event `at` plus `limit` as the bound. A way
that is about a neighbouring step asks less of this one than it should, so a path is checked afterwards."""
ENDS_BY, STARTS_FROM, LASTS, OF_RIVAL, UNSEEN = range(5)


def ways_at_steps(problem: Problem, table: Alternatives, base: Ints) -> tuple[AtEvents, Ints]:
    """Each group as each of its trains sees it, and the runs whose paths must be checked afterwards."""
    table = table.keep(table.is_allowed | table.is_impossible)
    firsts = table.first_rows
    group = np.append(np.arange(len(firsts)), np.flatnonzero(table.a[firsts] != table.b[firsts]))
    is_b = np.arange(len(group)) >= len(firsts)
    # Rules on one train go last: they may split a step's gaps into slow and fast ones, which nothing splits further.
    order = np.argsort(table.a[firsts][group] == table.b[firsts][group], kind="stable")
    view, position = spread(np.bincount(table.group)[group[order]])
    row, is_b = firsts[group[order]][view] + position, is_b[order][view]
    step, theirs = np.where(is_b, table.b[row], table.a[row]), np.where(is_b, table.a[row], table.b[row])

    tail, head, gap, _ = select(table.precedences(), row)
    tail, head = tail % len(base), head % len(base)  # Renumbers `MIDNIGHT`.
    gap = gap + base[tail] - base[head]
    run_of = np.append(problem.run_of, problem.run_count)
    run = run_of[step]
    owns_tail, owns_head = run_of[tail] == run, run_of[head] == run
    lasts = (tail == step) & (head == step + 1) & (step == theirs)
    role = np.select(
        [lasts, owns_tail & owns_head, owns_tail, owns_head], [LASTS, UNSEEN, ENDS_BY, STARTS_FROM], OF_RIVAL
    )
    # Delays never fall along a run, and rise by no more than the slack of the steps between.
    slack = np.append(np.cumsum(problem.step_high - problem.step_low), 0)
    by, since = np.maximum(slack[step + 1] - slack[tail], 0) - gap, gap - np.maximum(slack[head] - slack[step], 0)
    is_vague = (role == UNSEEN) | ((role == ENDS_BY) & (tail != step + 1)) | ((role == STARTS_FROM) & (head != step))
    ways = records(
        WAY,
        tail=tail,
        head=head,
        gap=gap,
        rival=np.where(run_of[theirs] == run, problem.run_count, run_of[theirs]),
        role=role,
        at=np.where(role == ENDS_BY, head, tail),
        limit=np.select([role == ENDS_BY, role == STARTS_FROM], [by, since], gap),
        is_last=np.diff(view, append=-1) != 0,
    )
    return (step, ways), run[is_vague]
