"""Between sets of days and the keys `days`, `dates`, `except` and `omit` of one object in a scenario file."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from itertools import chain
from typing import Any

from solver.formats.documents import Document
from solver.formats.fields import Faults, Fields
from solver.formats.scenario.naming import FileNaming
from solver.formats.scenario.objects import ObjectReader
from solver.model.date_lists import written_dates
from solver.model.dated import DatedCalendar
from solver.model.day_rules import covering_rule, is_concise, rule_for, rules_for
from solver.model.days import WEEK, Calendar, DayRule, Days, union
from solver.schema import ELEMENTS
from solver.schema.calendar import DAY_KEYS, date_lists_in


def stated_rule(holder: Document, calendar: Calendar) -> DayRule:
    """Of a run, an omission or a closure. Raises `BadInputError`, with the keys as places."""
    fields, reader = Fields(holder, "", (), Faults()), ObjectReader(FileNaming())
    reader.calendar = calendar
    rule = reader.day_rule(fields)
    fields.faults.raise_any()
    return rule


def stated_days(holder: Document, calendar: Calendar) -> Days:
    return calendar.applying(stated_rule(holder, calendar))


def write_rule(holder: Document, rule: DayRule) -> None:
    written = rule.written()
    for key in DAY_KEYS:
        if key not in written:
            holder.pop(key, None)
    holder.update(written)


def write_days(holder: Document, days: Days) -> None:
    """Lets a closure or an omission apply on just these days."""
    write_rule(holder, rule_for(days))


def write_run_days(
    run: Document,
    train_days: Sequence[Days],
    *,
    cancelled: Collection[int] = (),
    at_least: Days | None = None,
    typed: DayRule | None = None,
) -> Days:
    """Gives each repetition its days, and returns those that the run now states. What is still right stays as written.

    The `cancelled` repetitions are left out on all days besides. The run states `at_least` these days, by the rule
    `typed` if that fits.
    """
    needed = union([*train_days, *([] if at_least is None else [at_least])])
    calendar = train_days[0].calendar if train_days[0].calendar.is_dated else needed.calendar
    if typed is not None and calendar.applying(typed) == needed and is_concise(typed, needed):
        write_rule(run, typed)
    elif stated_days(run, calendar) != needed:
        write_rule(run, covering_rule(calendar.adopt(needed)))
    stated = stated_days(run, calendar)
    earlier = {stated_rule(omission, calendar): omission for omission in run.get("omit") or ()}
    worded = [*earlier, *([typed] if typed and is_concise(typed, calendar.applying(typed)) else [])]
    known = {stated & calendar.applying(rule): [rule] for rule in worded}
    known = (known if calendar.is_dated else {}) | {calendar.of(): [], stated: [DayRule()]}
    left_out: dict[DayRule, list[int]] = defaultdict(list)
    for repetition, days in enumerate(train_days, 1):
        if (missing := stated.without(days)) not in known:
            known[missing] = rules_for(missing, within=stated)
        for rule in dict.fromkeys([*(known[missing] if stated else ()), *[DayRule()] * (repetition in cancelled)]):
            left_out[rule].append(repetition)
    run["omit"] = [earlier.get(rule, {}) | {"repetitions": own} | rule.written() for rule, own in left_out.items()]
    if not left_out:
        del run["omit"]
    return stated


def with_periods_spelled_out(element: Document, kind: str, source: Calendar, target: Calendar = WEEK) -> Document:
    """An element on its way to another calendar, with the dates of each period that is not the same there."""
    kept = target.periods if isinstance(target, DatedCalendar) else ()
    periods = source.periods if isinstance(source, DatedCalendar) else ()
    spelled = {period.id: written_dates(period.dates) for period in periods if period not in kept}
    return with_periods_replaced(element, kind, spelled) if spelled else element


def with_periods_replaced(element: Document, kind: str, entries: Mapping[str, list[Any]]) -> Document:
    """A copy whose lists of dates have these entries in place of each period's id."""
    element = deepcopy(element)
    for holder, key in date_lists_in(element, ELEMENTS[kind]):
        replaced = (entries.get(old, [old]) if isinstance(old, str) else [old] for old in holder[key])
        holder[key] = deepcopy(list(chain.from_iterable(replaced)))
    return element
