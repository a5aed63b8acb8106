"""Turns the digits of a table into times of the service day: reading direction, 12-hour clocks and midnight."""

from collections.abc import Callable, Sequence
from itertools import pairwise, product

from solver.formats.reading import Clock, Night
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.written import Time, WrittenTrain
from solver.model.clock import DAY_S
from solver.model.days import WEEK, Days
from solver.text.message import phrase

_HOUR_S = 3600
HALF_DAY_S = 12 * _HOUR_S
_DAWN_S = 4 * _HOUR_S
"""Trains before this may belong to the evening before."""
_LONGEST_HOP_S = 8 * _HOUR_S
_LONGEST_HOP_OVER_NOON_S = 3 * _HOUR_S

Group = Sequence[WrittenTrain]
"""Trains that stand next to each other in a table."""


def set_clocks(groups: Sequence[Group], ledger: Ledger) -> None:
    """For the tables of one sheet, which share one kind of clock. Puts each train's calls in running order."""
    trains = [train for group in groups for train in group if train.times]
    times = [time for train in trains for time in train.times]
    may_be_twelve = ledger.options.clock != Clock.FULL and all(time.half or _is_on_dial(time) for time in times)
    for train in trains:
        _put_in_running_order(train, may_be_twelve, ledger)
    is_marked = any(time.half for time in times) or any(train.half for train in trains)
    is_twelve = may_be_twelve and (is_marked or bool(ledger.options.clock) or any(map(_passes_one_oclock, trains)))
    for sequence in _sequences(groups, goes_on=lambda _: is_twelve):
        if is_twelve:
            _count_from_twelve(sequence, ledger)
            continue
        for time in (time for train in sequence for time in train.times if time.half):
            time.seconds = _in_half(time.seconds, time.half)
        if may_be_twelve and not ledger.options.clock:
            _doubt_clock(sequence, ledger)


def count_past_midnight(groups: Sequence[Group], ledger: Ledger) -> None:
    """Trains in the small hours that follow the evening's belong to that evening's service day."""
    if ledger.options.night == Night.SAME_DAY:
        return
    for sequence in _sequences(groups, goes_on=lambda trains: all(train.start_s < _DAWN_S for train in trains)):
        if any(train.start_s >= DAY_S for train in sequence):
            continue
        evening, usual_days = None, {train.days for train in sequence if train.start_s >= HALF_DAY_S}
        for before, train in pairwise(sequence):
            if train.start_s >= _DAWN_S:
                evening = None
            elif evening is None and before.start_s - train.start_s > (0 if before.repeat else HALF_DAY_S):
                evening = before
            if evening and _is_of_the_evening(train, evening, usual_days, ledger):
                train.shift(DAY_S)
                ledger.report.changed(phrase("Trains after midnight at a table's end count on from 24:00"), train.label)


def _is_of_the_evening(train: WrittenTrain, evening: WrittenTrain, usual_days: set[Days], ledger: Ledger) -> bool:
    if ledger.options.night or train.days in (*usual_days, evening.days, WEEK.every_day):
        return True
    if train.days != evening.days.day_after():
        question = phrase(
            "This train leaves after midnight. Are its days those of the evening before, or of that morning?"
        )
        answers = {Night.EVENING.value: phrase("the evening before"), Night.SAME_DAY.value: phrase("that morning")}
        ledger.ask(train.place, question, "night", answers)
    return False


def _sequences(groups: Sequence[Group], goes_on: Callable[[Group], bool]) -> list[list[WrittenTrain]]:
    """The trains of each direction, which a table lists by time. A later table for the same way may go on with them."""
    sequences: list[list[WrittenTrain]] = []
    latest: dict[tuple[str, ...], list[WrittenTrain]] = {}
    for group, is_upward in product(groups, (False, True)):
        if trains := [train for train in group if train.is_upward == is_upward and train.times]:
            longest = max(trains, key=lambda train: len(train.calls))
            way = (longest.calls[0].station, longest.calls[-1].station, longest.title, longest.line)
            if way in latest and goes_on(trains):
                latest[way] += trains
            else:
                latest[way] = trains
                sequences.append(trains)
    return sequences


def _is_on_dial(time: Time) -> bool:
    return _HOUR_S <= time.seconds < HALF_DAY_S + _HOUR_S


def _in_half(seconds: int, half: str) -> int:
    return seconds % HALF_DAY_S + HALF_DAY_S * (half == "p") if seconds < HALF_DAY_S + _HOUR_S else seconds


def read_suffixes(trains: Group, is_footnote: Callable[[str], bool]) -> None:
    """The a and p of `5:43a` are halves of the day, unless they are footnotes, or an a is for "arrival"."""
    times = [time for train in trains for time in train.times]
    marked = [(time, mark) for time in times for mark in time.marks if mark in "aApP" and not is_footnote(mark)]
    if all(map(_is_on_dial, times)) and (len(marked) == len(times) or any(mark in "pP" for _, mark in marked)):
        for time, mark in marked:
            time.half, time.marks = mark.lower(), tuple(other for other in time.marks if other != mark)


def _put_in_running_order(train: WrittenTrain, may_be_twelve: bool, ledger: Ledger) -> None:
    """A train whose times all fall is read from the bottom up."""
    firsts = [call.times[0] for call in train.calls if call.times]
    seconds = [_in_half(time.seconds, time.half) if time.half else time.seconds for time in firsts]
    steps = [b - a for a, b in pairwise(seconds)]
    is_padded = any(time.cell.text.startswith("0") for time in firsts)
    if all(step >= 0 for step in steps) and (max(seconds) >= DAY_S or (is_padded and sum(steps) < 11 * _HOUR_S)):
        return
    readings = [(DAY_S, _LONGEST_HOP_S)]
    if may_be_twelve and not all(time.half for time in firsts):
        readings.insert(0, (HALF_DAY_S, _LONGEST_HOP_OVER_NOON_S))
    for period_s, longest_s in readings:
        if all(step % period_s <= longest_s for step in steps):
            return
        if all(-step % period_s <= longest_s for step in steps):
            break
    else:
        period_s = DAY_S
        if not all(-HALF_DAY_S < step <= 0 for step in steps):
            return
    ledger.report.changed(phrase("Trains whose times rise up the column run from the bottom to the top"), train.label)
    train.is_upward = True
    train.calls.reverse()
    for call in train.calls:
        if call.times and (call.times[-1].seconds - call.times[0].seconds) % period_s > period_s / 2:
            call.times.reverse()


def _passes_one_oclock(train: WrittenTrain) -> bool:
    """12:58 and then 1:10 make sense on a 12-hour clock alone."""
    steps = [b.seconds - a.seconds for a, b in pairwise(train.times)]
    return any(step < 0 for step in steps) and all(step % HALF_DAY_S <= _LONGEST_HOP_OVER_NOON_S for step in steps)


def _doubt_clock(sequence: Group, ledger: Ledger) -> None:
    """Trains at 11:50 and then 2:50 may be out of order, or run in the afternoon."""
    for before, train in pairwise(sequence):
        is_padded = any(time.cell.text.startswith("0") for time in train.times)
        least_s = 0 if before.repeat else 6 * _HOUR_S if is_padded else 2 * _HOUR_S
        if before.line == train.line and before.title == train.title and before.start_s - train.start_s > least_s:
            question = phrase(
                "No hour is above 12, and '{text}' follows a later train. Which clock is it?",
                text=train.times[0].cell.text,
            )
            _ask_clock(train, question, ledger)
            return


def _ask_clock(train: WrittenTrain, question: str, ledger: Ledger) -> None:
    answers = {
        Clock.AM.value: phrase("12 hours, and the first train is before noon"),
        Clock.PM.value: phrase("12 hours, and the first train is after noon"),
        Clock.FULL.value: phrase("24 hours"),
    }
    ledger.ask(train.times[0].cell.place, question, "clock", answers)


def _count_from_twelve(sequence: Group, ledger: Ledger) -> None:
    """A time without am or pm follows the time before it, and a train without any follows the train before it."""
    before = None
    only_pm_is_marked = {time.half for train in sequence for time in train.times} == {"", "p"} and all(
        all(later.half for later in train.times[at:])
        for train in sequence
        for at, time in enumerate(train.times)
        if time.half
    )
    for train in sequence:
        times = train.times
        dial_s = times[0].seconds % HALF_DAY_S
        marked = next((time for time in times if time.half), None)
        if marked:
            start_s = (_in_half(marked.seconds, marked.half) - (marked.seconds - dial_s) % HALF_DAY_S) % DAY_S
        elif train.half or only_pm_is_marked:
            start_s = _in_half(dial_s, train.half or "a")
        elif before and before.title == train.title:
            # Trains that start at different stations may be a little out of order.
            earliest_s = before.times[0].seconds - 2 * _HOUR_S * (not before.repeat)
            start_s = (earliest_s + (dial_s - earliest_s) % HALF_DAY_S) % DAY_S
        else:
            start_s = _in_half(dial_s, "p" if ledger.options.clock == Clock.PM else "a")
            if dial_s < _DAWN_S and not ledger.options.clock:
                _ask_clock(train, phrase("Is '{text}' before or after noon?", text=times[0].cell.text), ledger)
        if not (marked or train.half):
            ledger.report.changed(
                phrase("Times without am or pm are read on a 12-hour clock, in the table's order"), train.label
            )
        latest_s = start_s
        for time in times:
            step_s = (time.seconds - latest_s) % HALF_DAY_S
            if time.half:
                step_s = (_in_half(time.seconds, time.half) - latest_s) % DAY_S
            # A slip that goes back a little stays one, so that the train is reported and not stretched.
            period_s = DAY_S if time.half else HALF_DAY_S
            latest_s = time.seconds = latest_s + step_s - period_s * (step_s > period_s - 2 * _HOUR_S)
        before = train
