"""A language in which every word of ours is a mark, so that the letters which remain were never translated."""

import re
from contextlib import contextmanager
from functools import cache
from gettext import NullTranslations
from unittest.mock import patch

from django.utils.translation import trans_real
from django.utils.translation.trans_real import DjangoTranslation

from psiweb.translating.extraction import texts_by_file
from solver.text import languages

MARK = "§"
ITALIAN = {"Accept-Language": "it"}


class Marking(NullTranslations):
    def gettext(self, message):
        return re.sub(r"(\{[^}]*\}|%(?:\(\w+\))?[sd]|<[^>]*>|&\w+;)|[A-Za-z]+", lambda found: found[1] or MARK, message)

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)

    def pgettext(self, context, message):
        return self.gettext(message)

    def npgettext(self, context, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


MARKING = Marking()


def words_in(*texts):
    return {word for text in texts for word in re.findall("[A-Za-z]+", text)}


class MarkingWhatIsExtracted(NullTranslations):
    """A text that no catalogue would hold stays English. It stands in for Italian, for messages and for Django."""

    def __init__(self):
        super().__init__()
        self._info = {"language": "it"}
        self.known = {f"{text.context}\x04" * bool(text.context) + text.english for _, text in extracted()}
        self.known |= {key if isinstance(key, str) else key[0] for key in DjangoTranslation("it")._catalog.keys()}  # noqa: SIM118

    def gettext(self, message):
        return MARKING.gettext(message.rpartition("\x04")[2]) if message in self.known else message

    def ngettext(self, singular, plural, count):
        return (
            MARKING.gettext((singular if count == 1 else plural).rpartition("\x04")[2])
            if singular in self.known
            else singular
        )

    def pgettext(self, context, message):
        return self.gettext(f"{context}\x04{message}").rpartition("\x04")[2]

    def npgettext(self, context, singular, plural, count):
        return self.ngettext(f"{context}\x04{singular}", plural, count).rpartition("\x04")[2]

    def merge(self, other):
        pass

    def to_language(self):
        return "it"


@cache
def extracted():
    return list(texts_by_file())


@contextmanager
def italian_marked():
    """Within this, whoever asks for Italian gets marks."""
    marking = MarkingWhatIsExtracted()
    with patch.dict(languages._loaded, it=marking), patch.dict(trans_real._translations, it=marking):
        yield marking
