"""Finds the `days`, `dates` and `except` that a planner would have written for a set of days.

Of the ways to write it, the shortest wins: the usual weekdays, then periods, then spans of dates and single dates.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from solver.model.date_lists import HOLIDAYS, DateList, DateSpan, dates_in_words
from solver.model.days import WEEK, Calendar, Day, DayRule, Days, union

# What each part costs a reader. A period is cheapest, since it also follows when its dates are changed.
_WEEKDAYS, _PERIOD, _DATE, _SPAN, _SECOND_RULE = 9, 8, 10, 15, 10
_SEASON_GAP = 35
"""Dates. A longer gap ends a season, and a shorter one is an exception within it."""


def rule_for(days: Days, within: Days | None = None) -> DayRule:
    """One rule that applies on just these days. With `within`, it does not matter what it says of any others."""
    if not days.calendar.is_dated:
        return DayRule(days)
    return _Finder(days.calendar.named_days).single(days, _others(days, within))


def rules_for(days: Days, within: Days | None = None, *, naming_holidays: bool = False) -> list[DayRule]:
    """Like `rule_for`, but with a second rule for further dates where that is shorter: "Mon–Fri, also 8 May".

    With `naming_holidays` a list may hold `HOLIDAYS`, which suits words but no file.
    """
    calendar = days.calendar
    if not calendar.is_dated:
        return [DayRule(days)]
    finder = _finder_for_words(calendar) if naming_holidays else _Finder(calendar.named_days)
    others = _others(days, within)
    best = [finder.single(days, others)]
    for usual in _usual_parts(days, others) if _cost(best) > _WEEKDAYS + _SPAN else ():
        best = min(
            best, [finder.single(part, others, is_part=True) for part in (usual, days.without(usual))], key=_cost
        )
    return best


def covering_rule(days: Days) -> DayRule:
    """A short rule for at least these days: that of `rules_for`, with all dates of the second rule's weekdays."""
    usual, *further = rules_for(days)
    if not further:
        return usual
    rare = days.calendar.counting_as(days.weekdays.without(usual.weekdays))
    return rule_for(days, within=days | days.calendar.every_day.without(rare))


def is_concise(rule: DayRule, days: Days) -> bool:
    """Whether this rule for these days is about as short as what `rules_for` finds."""
    return _cost([rule]) <= _cost(rules_for(days)) + 4 * _SPAN


def spans_of(days: Days) -> DateList:
    """Just dates and spans of dates, as a period has them."""
    return _spans(days, _others(days, None)) if days.calendar.is_dated else ()


def days_in_words(days: Days, in_words: Callable[[date], str], most: int | None) -> str:
    """`Mon–Fri, not 26 Dec–2 Jan, also 8 May`, or `daily, not 12 Nov, nor Sat, Sun in 6 Jun–11 Jul`."""

    def told(weekdays: Days, dates: DateList | None) -> str:
        if dates is None:
            return weekdays.describe()
        listed = dates_in_words(dates, in_words, most)
        return listed if weekdays.is_every_day else f"{weekdays.describe()} in {listed}"

    def whole(rule: DayRule) -> str:
        text = told(rule.weekdays, rule.dates)
        return f"{text}, not {told(WEEK.every_day, rule.exceptions)}" if rule.exceptions else text

    rules = rules_for(days, naming_holidays=True)
    if len(rules) == 1:
        return whole(rules[0])
    if all(rule.dates is None for rule in rules):
        exceptions = ", nor ".join(told(*one) for one in _exceptions(days, rules))
        return f"{union(rule.weekdays for rule in rules).describe()}, not {exceptions}"
    is_plain_list = rules[1].weekdays.is_every_day and not rules[1].exceptions
    return (", also " if is_plain_list else "; ").join(map(whole, rules))


def _exceptions(days: Days, rules: Sequence[DayRule]) -> list[tuple[Days, DateList]]:
    """Of rules that hold all year: first the dates on which nothing runs, then those that spare only some weekdays."""
    calendar, finder = days.calendar, _finder_for_words(days.calendar)
    missing = calendar.counting_as(union(rule.weekdays for rule in rules)).without(days)
    partial = []
    for rule in rules:
        if own := tuple(entry for entry in rule.exceptions if finder.days((entry,), days) & days):
            partial.append((rule.weekdays, own))
            missing = missing.without(finder.days(own, days) & calendar.counting_as(rule.weekdays))
    return [(WEEK.every_day, finder.listing(missing, days)), *partial] if missing else partial


def _finder_for_words(calendar: Calendar) -> "_Finder":
    return _Finder(calendar.named_days | ({HOLIDAYS: calendar.holiday_days} if len(calendar.holiday_days) > 2 else {}))


def _others(days: Days, within: Days | None) -> Days:
    return (days.calendar.every_day if within is None else days.calendar.adopt(within)).without(days)


def _usual_parts(days: Days, others: Days) -> Iterator[Days]:
    """The days on the most used weekday, on the two most used, and so on."""
    on = {weekday: days.calendar.counting_as(WEEK.of(weekday)) for weekday in days.weekdays}
    share = {weekday: len(days & own) / len((days | others) & own) for weekday, own in on.items()}
    for least in sorted(set(share.values()), reverse=True)[:-1]:
        yield days & union(own for weekday, own in on.items() if share[weekday] >= least)


def _cost(rules: Sequence[DayRule]) -> int:
    def of_list(entries: DateList) -> int:
        return sum(_PERIOD if isinstance(one, str) else _DATE if one.first == one.last else _SPAN for one in entries)

    own = (_WEEKDAYS * (not one.weekdays.is_every_day) + of_list((one.dates or ()) + one.exceptions) for one in rules)
    return sum(own) + _SECOND_RULE * (len(rules) - 1)


class _Finder(NamedTuple):
    periods: Mapping[str, Days]

    def single(self, days: Days, others: Days, *, is_part: bool = False) -> DayRule:
        """It applies on all of `days` and none of `others`. One of two rules never reads "daily"."""

        def rank(rule: DayRule) -> tuple[int, bool]:
            """Of two that are as short, the better is the one whose exceptions are really exceptions."""
            excepted = sum((one.last - one.first).days for one in rule.exceptions if isinstance(one, DateSpan))
            return _cost([rule]), 2 * excepted > len(days)

        if not days:
            return DayRule(dates=())
        rules = self._candidates(days, others)
        return min((one for one in rules if not (is_part and one.weekdays.is_every_day and not one.dates)), key=rank)

    def _candidates(self, days: Days, others: Days) -> Iterator[DayRule]:
        for weekdays in dict.fromkeys((days.weekdays, WEEK.every_day)):
            unwanted = others & days.calendar.counting_as(weekdays)
            yield DayRule(weekdays, None, self.listing(unwanted, days))
            if not unwanted:
                continue
            yield DayRule(weekdays, self.listing(days, unwanted))
            seasons = [(name,) for name, own in self.periods.items() if len(days) > 1 and not days.without(own)]
            for dates in (*seasons, _seasons(days, unwanted)):
                yield DayRule(weekdays, dates, self.listing(unwanted & self.days(dates, days), days))

    def days(self, dates: DateList, like: Days) -> Days:
        return union(self.periods[one] if isinstance(one, str) else like.calendar.between(*one) for one in dates)

    def listing(self, days: Days, others: Days) -> DateList:
        """A list that has all of `days` and none of `others`."""
        names: DateList = ()
        best = _spans(days, others)
        fitting = [(name, own) for name, own in self.periods.items() if own & days and not own & others]
        for name, own in sorted(fitting, key=lambda period: -len(period[1] & days)):
            # A period that only happens to hold a single date would tie that to it for no reason.
            if len(own & days) >= min(len(own), 2):
                listing = (*names, name, *_spans(days.without(own), others))
                if _cost([DayRule(dates=listing)]) < _cost([DayRule(dates=best)]):
                    names, days, best = (*names, name), days.without(own), listing
        return best


def _spans(days: Days, others: Days) -> DateList:
    return tuple(_span(*ends) for ends in days.spans(others))


def _seasons(days: Days, others: Days) -> DateList:
    seasons: list[DateSpan] = []
    for span in (_span(*ends) for ends in days.spans(others)):
        is_close = seasons and (span.first - seasons[-1].last).days <= _SEASON_GAP
        seasons.append(DateSpan(seasons.pop().first, span.last) if is_close else span)
    return tuple(seasons)


def _span(first: Day, last: Day) -> DateSpan:
    return DateSpan(date.fromisoformat(first), date.fromisoformat(last))
