"""Days of operation as timetables write them, in English, German, French and Italian."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from unicodedata import normalize

from solver.formats.spreadsheets.words import plain
from solver.model.days import NO_DAYS, WEEK, Day, Days, union
from solver.text.message import phrase

MON_FRI, MON_SAT, WEEKEND = WEEK.numbered(range(1, 6)), WEEK.numbered(range(1, 7)), WEEK.numbered((6, 7))

# The first language wins where `parse_days` is given a word that two share: "di" is Dienstag and dimanche.
_WEEKS = {
    "de": "mo montag montags, di dienstag dienstags, mi mittwoch mittwochs, do donnerstag donnerstags, "
    "fr freitag freitags, sa samstag samstags sonnabend, so sonn sonntag sonntags sonntagen",
    "en": "m mo mon monday mondays, tu tue tues tuesday tuesdays, w we wed weds wednesday wednesdays, "
    "th thu thur thurs thursday thursdays, f fr fri friday fridays, sa sat sats saturday saturdays, "
    "su sun suns sunday sundays",
    "fr": "lu lun lundi lundis, ma mar mardi mardis, me mer mercredi mercredis, je jeu jeudi jeudis, "
    "ve ven vendredi vendredis, sa sam samedi samedis, di dim dimanche dimanches",
    "it": "lu lun lunedi, ma mar martedi, me mer mercoledi, gi gio giovedi, ve ven venerdi, sa sab sabato sabati, "
    "do dom domenica domeniche festivi festivo",
}
_DAYS = {
    language: {
        name: WEEK.days[at] for at, names in enumerate(week.split(",")) for name in (*names.split(), str(at + 1))
    }
    for language, week in _WEEKS.items()
}
_ANY_LANGUAGE = {name: day for days in reversed(_DAYS.values()) for name, day in days.items()}
_SETS = {
    **dict.fromkeys(("daily", "all", "taglich", "taeglich", "tgl", "quotidien", "tlj", "giornaliero"), WEEK.every_day),
    **dict.fromkeys(("weekday", "weekdays", "wochentags", "mf", "lavorativi"), MON_FRI),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), WEEKEND),
}
_WORKING_DAYS = frozenset(("werktags", "werktage", "werktag", "werktagen", "ouvrables", "feriale", "feriali"))
"""Monday to Saturday by law, and Monday to Friday to many people."""
_PHRASES = {
    r"every ?day|tous les jours|tutti i giorni|ogni giorno|jeden tag|alle tage": "daily",
    r"all (trains|services)|alle zuge|tous les trains|tutti i treni": "trains",
    r"week-ends?|fine settimana": "weekend",
    r"en semaine|jours ouvres": "weekdays",
    r"sonn- ?(?=und|u\b)": "sonn ",
}
_THROUGH = re.compile(r"-|to|through|thru|bis|a|au|al|alla")
_EXCEPT = re.compile(r"except|excepted|excl|not|no|ausser|nicht|ohne|keine?|sauf|pas|ne|escluso|esclusi|tranne|non")
_HOLIDAYS = re.compile(r"holidays?|feiertag(e|en|s)?|feries|fetes")
_FILLERS = re.compile(
    r"and|only|on|from|runs?|operates?|does|do|this|trains?|services?|public|bank|days|note|"
    r"und|u|nur|an|am|von|verkehrt|verkehren|verkehr|hinweis|fahrt|allg|allgemeine|"
    r"et|du|le|les|seulement|uniquement|circule|circulent|jours|e|ed|da|dal|il|la|i|nei|di|solo|si|effettua|circola|circolano|giorni"
)
_BRITISH = re.compile(r"((?:M|Th|T|W|F|Su|S)+)([OX])")
_BRITISH_DAYS = ("M", "T", "W", "Th", "F", "S", "Su")
_DATE = re.compile(r"\b[^\W\d]+,? (?:den |the |le )?\d{1,2}(?:st|nd|rd|th|er)?(?:[./]\d|\.? [^\W\d]{3})")


def parse_days(text: str) -> Days:
    """`Mon–Fri`, `Sa, So`, `1-5`, `12345` or `daily except Sun`. Raises `ValueError` with the cause."""
    found = readings(text)
    if not found or found.keys() == {"five days", "six days"}:
        raise ValueError(phrase("'{text}' names no days; write them as Mon–Fri, or Sat, Sun", text=f"{text:.40}"))
    return next(iter(found.values()))


def readings(text: str) -> dict[str, Days]:
    """What the text can mean, by the language or custom in which it does. Empty unless all of it is about days."""
    text = text[:200].strip()
    if days := _by_position(text):
        return dict.fromkeys(_DAYS, days)
    words = _words(text)
    if _WORKING_DAYS.intersection(words):
        weeks = {"five days": MON_FRI, "six days": MON_SAT}
        found = {name: _read(words, _ANY_LANGUAGE, week) for name, week in weeks.items()}
        return dict.fromkeys(_DAYS, found["five days"]) if len(set(found.values()) - {NO_DAYS}) == 1 else _some(found)
    found = {language: _read(words, names) for language, names in _DAYS.items()}
    if british := _BRITISH.fullmatch(text):
        named = WEEK.numbered(_BRITISH_DAYS.index(day) + 1 for day in re.findall("Th|Su|.", british[1]))
        # SX is "Saturdays excepted", in timetables that leave out Sundays anyway.
        found["en"] = named if british[2] == "O" else MON_SAT.without(named)
    return _some(found) or _some({"mixed": _read(words, _ANY_LANGUAGE)})


def phrases_in(text: str) -> Iterator[str]:
    """The parts of a title or a note that name days. A date's weekday is none, nor is a short word such as "so"."""
    words = _words(_DATE.sub(" date ", text[:300]))
    for known, group in groupby(words, key=lambda word: not word.isdigit() and _is_known(word)):
        wording = list(group)
        days = [word for word in wording if word in _ANY_LANGUAGE or word in _SETS or word in _WORKING_DAYS]
        if known and (sum(len(word) > 1 for word in days) > 1 or any(len(word) > 4 for word in days)):
            while _THROUGH.fullmatch(wording[0]):
                del wording[0]
            while _THROUGH.fullmatch(wording[-1]):
                del wording[-1]
            yield " ".join(wording)


def has_exception(text: str) -> bool:
    return any(_EXCEPT.fullmatch(word) for word in _words(re.sub(r"(?i)\bno\.? ?\d", "", text[:300])))


def names_holidays(text: str) -> bool:
    return any(_HOLIDAYS.fullmatch(word) or word.startswith("festiv") for word in _words(text[:300]))


def _some(found: dict[str, Days]) -> dict[str, Days]:
    return {name: days for name, days in found.items() if days}


def _words(text: str) -> list[str]:
    text = re.sub(r"[-–—−]", "-", plain(text))
    for wording, word in _PHRASES.items():
        text = re.sub(wording, word, text)
    return re.findall(r"[^\s,;:+/&.()\[\]-]+|-", text)


def _is_known(word: str) -> bool:
    return any(word in names for names in (_ANY_LANGUAGE, _SETS, _WORKING_DAYS)) or any(
        kind.fullmatch(word) for kind in (_THROUGH, _EXCEPT, _HOLIDAYS, _FILLERS)
    )


def _by_position(text: str) -> Days:
    """`1111100`, `MTWTF--`, `12345` or `1.3.5..`; no days for anything else."""
    text = normalize("NFKC", text).upper()
    if re.fullmatch("[01]{7}", text):
        return WEEK.numbered(number for number, sign in enumerate(text, 1) if sign == "1")
    for week in ("1234567", "MTWTFSS", "MDMDFSS", "LMMJVSD", "LMMGVSD", "XXXXXXX"):
        if len(text) == len(week) and all(sign in (day, *"-–._·") for sign, day in zip(text, week, strict=True)):
            return WEEK.numbered(number for number, sign in enumerate(text, 1) if sign.isalnum())
    return WEEK.numbered(map(int, text)) if re.fullmatch("1?2?3?4?5?6?7?", text) else NO_DAYS


def _read(words: Sequence[str], names: dict[str, Day], working_days: Days = NO_DAYS) -> Days:
    """The days before a word such as "except", less those after it. No days if any word is not understood."""
    sides: list[list[Days]] = [[]]
    rest = list(reversed(words))
    while rest:
        word = rest.pop()
        if word in names:
            last = word
            if len(rest) > 1 and _THROUGH.fullmatch(rest[-1]) and rest[-2] in names:
                rest.pop()
                last = rest.pop()
            sides[-1].append(WEEK.span(names[word], names[last]))
        elif word in _SETS or word in _WORKING_DAYS:
            sides[-1].append(_SETS.get(word, working_days))
        elif word == "excepted" and len(sides) == 1:
            sides.insert(0, [])
        elif _EXCEPT.fullmatch(word):
            sides.append([])
        elif not (_FILLERS.fullmatch(word) or _HOLIDAYS.fullmatch(word)):
            return NO_DAYS
    if not any(sides):
        return NO_DAYS
    excepted = union(days for side in sides[1:] for days in side)
    return (union(sides[0]) or WEEK.every_day).without(excepted)
