"""Fills in the trains that "then hourly until" stands for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solver.formats.reading import RepeatedTrains
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.written import WrittenTrain
from solver.formats.spreadsheets.times import parse_time
from solver.formats.spreadsheets.words import plain
from solver.model.clock import DAY_S, short_clock
from solver.text.message import joined, phrase

_EVERY = r"(?:every|each|alle|jede|toutes les|chaque|ogni)"
_INTERVALS = {
    rf"{_EVERY} (\d{{1,3}}) ?(?:min|mn|'|′)|(\d{{1,3}})[- ]?min\w*[- ]?(?:takt|interval)": 1,
    rf"{_EVERY} (\d) ?(?:h\b|hours|hrs|stunden|std|heures|ore)": 60,
    rf"half[- ]hourly|halbstundlich|halbstundentakt|{_EVERY} (?:half[- ](?:an )?hour|halbe stunde|demi|mezz)": 30,
    rf"quarter[- ]hourly|viertelstundlich|{_EVERY} (?:quarter|viertelstunde|quarts? d)": 15,
    rf"two[- ]hourly|zweistundlich|zweistundentakt|{_EVERY} (?:two|zwei|deux|due) (?:hours|stunden|heures|ore)": 120,
    rf"hourly|stundlich|stuendlich|stundentakt|{_EVERY} (?:hour|stunde|heures?|ora)\b": 60,
    rf"{_EVERY} (\d{{1,3}})\b": 1,
}
_LEAD = re.compile(r"\W*(then|and|thereafter|dann|und|danach|weiter|puis|et|ensuite|poi|e|quindi)\b")
_UNTIL = re.compile(r"\b(until|till|to|bis|jusqu\w*|fino)\b")
_SAME_MINUTES = re.compile(r"(same|these|gleichen|selben|memes|stessi) minut")
_END = re.compile(r"\d{1,2}[:.h]\d\d(?:\s?[ap]\.?m\b)?")
_MOST_WORDS = 40
_LARGEST_STEP = 4


def is_repeat(texts: Iterable[str], *, whole_row: bool = False) -> bool:
    """Whether these cells together say such a thing. A row must say more than "hourly", which a title might."""
    texts = list(texts)
    if len(texts) > _MOST_WORDS:
        return False
    wording = _phrase(texts)
    if len(_END.findall(wording)) > 1 or not _interval_s(wording):
        return False
    opens = _LEAD.match(wording) or any(re.match(pattern, wording) for pattern in _INTERVALS)
    return not whole_row or bool(opens and (_LEAD.match(wording) or _UNTIL.search(wording) or wording.count(" ") < 3))


def _phrase(texts: Iterable[str]) -> str:
    return " ".join(plain(" ".join(text[:200] for text in texts)).split())


def _interval_s(wording: str) -> int:
    for pattern, minutes in _INTERVALS.items():
        if match := re.search(pattern, wording):
            return 60 * minutes * int(next(filter(None, match.groups()), 1))
    return 0


def with_repeats(group: Sequence[WrittenTrain], ledger: Ledger) -> Iterator[WrittenTrain]:
    for index, train in enumerate(group):
        yield train
        if train.repeat and train.times:
            alike = [(at, each) for at, each in enumerate(group) if each.times and each.is_upward == train.is_upward]
            before, after = [each for at, each in alike if at <= index], [each for at, each in alike if at > index]
            yield from _repeated(before, after, ledger)


def _repeated(before: list[WrittenTrain], after: list[WrittenTrain], ledger: Ledger) -> Iterator[WrittenTrain]:
    last = before[-1]
    words, place = " ".join(map(ledger.take, last.repeat)), last.repeat[0].place
    if (meaning := ledger.meaning(words)) == "ignore":
        ledger.report.left_out(phrase("Repeats that you chose to leave out"), joined(": ", [place, words[:60]]))
        return
    wording = _phrase([meaning or words])
    every_s, end_s = _interval_s(wording), _end_s(wording, last, after)
    if not every_s or end_s is None:
        question = phrase("'{words}' does not say how often and until when. What does it mean?", words=f"{words:.60}")
        answers = {
            f"every {every_s // 60 or 60} until {end}": phrase("until {end}", end=end) for end in ("20:00", "23:59")
        }
        ledger.ask(place, question, "meanings", answers | {"ignore": phrase("no further trains")}, about=words)
        return
    models = [train for train in before if 0 <= last.start_s - train.start_s < every_s]
    sequels = {model: _sequel(model, after, every_s) for model in models}
    if len(models) > 1 and not (ledger.options.pattern or _SAME_MINUTES.search(wording) or all(sequels.values())):
        question = phrase(
            "Does '{words}' repeat only the last train, or all {count} of the last interval?",
            words=f"{words:.60}",
            count=len(models),
        )
        ledger.ask(
            place,
            question,
            "pattern",
            {RepeatedTrains.LAST.value: phrase("the last"), RepeatedTrains.ALL.value: phrase("all of them")},
        )
    for model in [last] if ledger.options.pattern == RepeatedTrains.LAST else models:
        shifts_s = range(every_s, end_s - model.start_s + 1, every_s)
        for count, shift_s in enumerate(shifts_s, 1):
            yield _copy(model, shift_s, _number(model, sequels[model], count, every_s), place)
        if shifts_s:
            first, final = (short_clock(model.start_s + shifts_s[at]) for at in (0, -1))
            subject = joined("", [place, f": {len(shifts_s)} × ", model.label, f", {first}–{final}"])
            ledger.report.inferred(phrase("Trains that were filled in for words such as 'then hourly until'"), subject)


def _end_s(wording: str, last: WrittenTrain, after: Sequence[WrittenTrain]) -> int | None:
    """The latest start: as the words say, and in any case before the next train that is written out."""
    ends = [train.start_s - 1 for train in after[:1] if train.start_s > last.start_s]
    if (match := _END.search(wording)) and (end_s := parse_time(match[0])) is not None:
        ends.append(end_s if end_s > last.start_s else end_s + DAY_S)
    return min(ends, default=None)


def _sequel(model: WrittenTrain, after: Sequence[WrittenTrain], every_s: int) -> WrittenTrain | None:
    """The first train that is written out again in the model's pattern."""
    in_step = (train for train in after if (train.start_s - model.start_s) % every_s == 0)
    return next((train for train in in_step if train.calls[0].station == model.calls[0].station), None)


def _number(model: WrittenTrain, sequel: WrittenTrain | None, count: int, every_s: int) -> str:
    """Only where the numbers on both sides leave a small, even step."""
    if sequel is None or not all(train.number.isdecimal() for train in (model, sequel)):
        return ""
    step, rest = divmod(int(sequel.number) - int(model.number), (sequel.start_s - model.start_s) // every_s or 1)
    return "" if rest or not 0 < abs(step) <= _LARGEST_STEP else str(int(model.number) + count * step)


def _copy(model: WrittenTrain, shift_s: int, number: str, place: str) -> WrittenTrain:
    calls = [replace(call, times=[replace(time) for time in call.times]) for call in model.calls]
    copy = replace(model, calls=calls, number=number, place=place, repeat=[])
    copy.shift(shift_s)
    return copy
