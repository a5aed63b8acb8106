"""A language in which every word of ours is a mark, so that the letters which remain were never translated."""

import re
from gettext import NullTranslations

MARK = "§"


class Marking(NullTranslations):
    def gettext(self, message):
        return re.sub(r"(\{[^}]*\})|[A-Za-z]+", lambda found: found[1] or MARK, message)

    def pgettext(self, context, message):
        return self.gettext(message)

    def npgettext(self, context, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


MARKING = Marking()


def words_in(*texts):
    return {word for text in texts for word in re.findall("[A-Za-z]+", text)}
