"""Days, dates and durations hold only a few words of ours, in an order that suits all four languages.

So `Mon–Fri, not 26 Dec` is put together in English, and translated word by word.
"""

import re
from gettext import NullTranslations

from solver.model.date_lists import MONTHS
from solver.model.days import WEEK

VALUE_CONTEXT = "value"
DAY_OF_MONTH = "{day}"
"""German sets a full stop after it."""
_WHOLE_MONTHS = (
    "January", "February", "March", "April", "June", "July", "August", "September", "October", "November", "December",
)  # fmt: skip
VALUE_WORDS = (
    *("min", "every", "to", "none", "yes", "no"),
    *("daily", "never", "all dates", "holidays", "not", "nor", "also", "in", "and", "more"),
    *map(WEEK.short_name, WEEK.days),
    *map(WEEK.name, WEEK.days),
    *MONTHS,
    *_WHOLE_MONTHS,
)

_USERS_NAME = "(“.*?”)"
_WORD = re.compile(rf"{_USERS_NAME}|\b(?:{'|'.join(VALUE_WORDS)})\b")
_DAY_BEFORE_A_MONTH = re.compile(rf"{_USERS_NAME}|(?<![\d:])\d\d?(?=(?:(?:–|, )\d\d?)* (?:{'|'.join(MONTHS)}))")


def word_by_word(english: str, language: NullTranslations) -> str:
    day = language.pgettext(VALUE_CONTEXT, DAY_OF_MONTH)
    text = _DAY_BEFORE_A_MONTH.sub(lambda found: found[1] or day.format(day=found[0]), english)
    return _WORD.sub(lambda found: found[1] or language.pgettext(VALUE_CONTEXT, found[0]), text)
