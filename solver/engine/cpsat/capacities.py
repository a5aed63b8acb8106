"""Stays as intervals, of which no more may overlap than their resource has room for."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from solver.engine.columns import each_row
from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.cpsat.presence import ALWAYS, Presence
from solver.engine.cpsat.variables import Time
from solver.engine.projection.resources import Stays

_LONGEST_STAY = 2**30


def add_capacities(
    model: CpModel, stays: Stays, times: Sequence[Time], check: Checkpoint, presence: Presence = ALWAYS
) -> None:
    for capacity, intervals in groups_of_intervals(model, stays, times, check, presence):
        if capacity == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), capacity)


def groups_of_intervals(
    model: CpModel, stays: Stays, times: Sequence[Time], check: Checkpoint, presence: Presence = ALWAYS
) -> Iterator[tuple[int, list[IntervalVar]]]:
    """Each group's capacity, and an interval for each of its stays."""
    lengths: dict[tuple[int, int, int], Time] = {}

    def interval(rows: list[tuple[int, ...]]) -> IntervalVar:
        spans = [(times[begin] + early, times[end] + late) for begin, early, end, late, *_ in rows]
        conditions = [presence.at(begin, end) for begin, _, end, *_ in rows]
        if any(conditions) and (len(rows) > 1 or len(conditions[0]) > 1):
            return _covering(model, spans, conditions)
        if len(rows) > 1:
            start, free = (model.new_int_var(-_LONGEST_STAY, _LONGEST_STAY, "") for _ in range(2))
            model.add_min_equality(start, [span[0] for span in spans])
            model.add_max_equality(free, [span[1] for span in spans])
            return model.new_interval_var(start, _new_length(model, start, free), free, "")
        begin, begin_shift, end, end_shift, *_ = rows[0]
        if (key := (begin, end, end_shift - begin_shift)) not in lengths:
            lengths[key] = _new_length(model, *spans[0], conditions[0]) if begin != end else key[2]
        if conditions[0]:
            return model.new_optional_interval_var(spans[0][0], lengths[key], spans[0][1], conditions[0][0], "")
        return model.new_interval_var(spans[0][0], lengths[key], spans[0][1], "")

    columns = (stays.begin, stays.begin_shift, stays.end, stays.end_shift, stays.stay, stays.capacity, stays.group)
    for (capacity, _), group in groupby(checked(each_row(columns), check), key=lambda row: row[-2:]):
        yield capacity, [interval(list(rows)) for _, rows in groupby(group, key=lambda row: row[4])]


def _covering(model: CpModel, spans: list[tuple[Time, Time]], conditions: list[list[IntVar]]) -> IntervalVar:
    """An interval that includes each span whose runs are there."""
    start, free = (model.new_int_var(-_LONGEST_STAY, _LONGEST_STAY, "") for _ in range(2))
    is_held = model.new_bool_var("")
    for (begin, end), literals in zip(spans, conditions, strict=True):
        for constraint in (model.add(start <= begin), model.add(free >= end), model.add_bool_or([is_held])):
            constraint.only_enforce_if(literals)
    return model.new_optional_interval_var(start, _new_length(model, start, free), free, is_held, "")


def _new_length(model: CpModel, start: Time, end: Time, only_if: Sequence[IntVar] = ()) -> Time:
    length = model.new_int_var(0, _LONGEST_STAY, "")
    model.add(length == end - start).only_enforce_if(list(only_if))
    return length
