"""A sentence as data: the id of its template, and its parameters. It can be stored, and worded when it is read.

    WAITS = template("wait.for_train", "{train} waits {wait:minutes} at {station} for {other}.")
    WAITS(train=..., wait=240, station="Walchwil", other=...)

A placeholder names its parameter's type after the colon; `solver.text.parameters` lists the types. One without a type
takes a user's text, which is never translated, or another message.

A text that is used in one place is written there: `phrase("There is no run {run}.", run=...)`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from gettext import NullTranslations
from string import Formatter
from typing import Any, NamedTuple, Self

from solver.text.languages import ENGLISH, readers_language
from solver.text.parameters import PARAMETER_TYPES, value_in_words

TEMPLATES: dict[str, "Template"] = {}
"""Every template that has been declared, by id."""

LAST_JOINTS = {"and": "{others} and {last}", "or": "{others} or {last}"}
_SEPARATORS = {
    "and": ", ",
    "or": ", ",
    "commas": ", ",
    "semicolons": "; ",
    "sentences": " ",
    "lines": "\n",
    "joined": "",
}
"""The types of list. Their items are texts or messages."""


@dataclass(frozen=True)
class Template:
    """Its id is stored with each message, so it stays when the English changes. A phrase has no id."""

    id: str
    english: str
    plural: str | None
    """Takes the place of `english` where the parameter `counted` is not 1."""
    counted: str
    """A number, a list, or a duration, which counts in minutes."""
    types: Mapping[str, str] = field(compare=False)
    context: str | None = None
    """Under which a catalogue has it."""

    def __call__(self, **parameters: Any) -> "Message":
        if parameters.keys() != self.types.keys():
            raise TypeError(f"The message “{self.english}” takes {sorted(self.types)}, not {sorted(parameters)}.")
        return Message(self, {name: _plain(self.types[name], value) for name, value in parameters.items()})

    def filled_from(self, **facts: Any) -> "Message":
        """For one of several templates that tell different parts of the same facts. The others are not kept."""
        return self(**{name: facts[name] for name in self.types})

    def made(self, text: str) -> bool:
        """Whether the text is a message of this template."""
        return isinstance(text, Message) and text.template == self


def template(id_: str, english: str, plural: str | None = None, *, counted: str = "count") -> Template:
    """Declare a sentence, or a name that sentences hold. Do so once, at the top of a module."""
    if id_ in TEMPLATES:
        raise ValueError(f"Two templates have the id {id_}.")
    TEMPLATES[id_] = Template(id_, english, plural, counted, _types(english, plural, counted), id_)
    return TEMPLATES[id_]


def phrase(english: str, plural: str | None = None, /, *, context: str | None = None, **parameters: Any) -> "Message":
    """A message that is written where it is used. `count` chooses the plural.

    `context` tells two meanings of one English text apart. A placeholder without a type takes any value, as its text.
    """
    declared = phrase_template(english, plural, context)
    return declared(
        **{
            name: value if declared.types.get(name) or isinstance(value, str) else str(value)
            for name, value in parameters.items()
        }
    )


@lru_cache(maxsize=2**13)
def phrase_template(english: str, plural: str | None, context: str | None) -> Template:
    return Template("", english, plural, "count", _types(english, plural, "count"), context)


def _types(english: str, plural: str | None, counted: str) -> dict[str, str]:
    types = {part.name: part.type for form in (english, plural or "") for part in _parts(form) if part.name}
    if unknown := set(types.values()) - {"", *_SEPARATORS, *PARAMETER_TYPES}:
        raise ValueError(f"“{english}” names unknown types: {sorted(unknown)}.")
    return types | {counted: types.get(counted) or "number"} if plural else types


class Message(str):
    """As a string it is the English sentence, so programs that expect text can use it as it is."""

    template: Template
    parameters: Mapping[str, Any]

    def __new__(cls, template: Template, parameters: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, _word(template, parameters, ENGLISH))
        message.template, message.parameters = template, parameters
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.parameters)

    @property
    def id(self) -> str:
        return self.template.id

    def replacing(self, **texts: str) -> "Message":
        """The same sentence with other texts for these parameters."""
        return Message(self.template, {**self.parameters, **texts})


def with_texts(text: str, change: Callable[[str], str]) -> str:
    """With each plain text in it changed, such as cut short. A string's own methods leave only English."""
    if not isinstance(text, Message):
        return change(text)
    parameters = dict(text.parameters)
    for name, type_ in text.template.types.items():
        if type_ in _SEPARATORS:
            parameters[name] = [with_texts(item, change) for item in parameters[name]]
        elif not type_:
            parameters[name] = with_texts(parameters[name], change)
    return Message(text.template, parameters)


def worded(text: str, language: NullTranslations) -> str:
    """A message in that language. Plain text, such as a user's or that of an earlier release, stays as it is."""
    if isinstance(text, Message) and language is not ENGLISH:
        return _word(text.template, text.parameters, language)
    return str(text)


def for_reader(value: Any) -> Any:
    """A text or JSON, with each message in it in the reader's language."""
    language = readers_language()
    if language is ENGLISH:  # A message is its English already, and a timetable's JSON is long.
        return value
    if isinstance(value, dict):
        return {key: for_reader(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(for_reader, value))
    return worded(value, language) if isinstance(value, Message) else value


def said(text: str) -> str:
    """In the reader's language, as plain text that can be cut, measured and drawn."""
    return worded(text, readers_language())


class _Part(NamedTuple):
    literal: str
    name: str
    type: str


@lru_cache(maxsize=2**14)
def _parts(form: str) -> tuple[_Part, ...]:
    return tuple(_Part(literal, name or "", type_ or "") for literal, name, type_, _ in Formatter().parse(form))


def _plain(type_: str, value: Any) -> Any:
    """The parameter as JSON can hold it."""
    if type_ in PARAMETER_TYPES:
        return PARAMETER_TYPES[type_].to_json(value)
    texts = list(value) if type_ else [value]
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(f"{value!r} is no text, so its placeholder needs a type.")
    return texts if type_ else value


def _word(template: Template, parameters: Mapping[str, Any], language: NullTranslations) -> str:
    form = _form(template, parameters, language)
    parts = _parts(form)
    text = "".join(
        part.literal
        + (_word_parameter(template.types[part.name], parameters[part.name], language) if part.name else "")
        for part in parts
    )
    is_sentence = form.endswith((".", "?", ":"))
    opens_with_a_name = is_sentence and not parts[0].literal
    if template is _CAPITALISED or (opens_with_a_name and _begins_with_our_word(parameters[parts[0].name], language)):
        return text[:1].upper() + text[1:]
    return text


def _form(template: Template, parameters: Mapping[str, Any], language: NullTranslations) -> str:
    context, english = template.context, template.english
    if not template.plural:
        return language.pgettext(context, english) if context else language.gettext(english)
    forms = (english, template.plural, _count(template, parameters))
    return language.npgettext(context, *forms) if context else language.ngettext(*forms)


def _count(template: Template, parameters: Mapping[str, Any]) -> int:
    value = parameters[template.counted]
    if template.types[template.counted] == "minutes":
        return int(value // 60) if value % 60 == 0 else max(int(value // 60), 2)  # 1′30″ is a plural.
    return len(value) if isinstance(value, list) else int(value)


def _word_parameter(type_: str, value: Any, language: NullTranslations) -> str:
    if type_ in PARAMETER_TYPES:
        return value_in_words(type_, value, language)
    if not type_:
        return worded(value, language)
    items, separator = [worded(item, language) for item in value], _SEPARATORS[type_]
    if type_ not in LAST_JOINTS or len(items) < 2:
        return separator.join(items)
    return language.gettext(LAST_JOINTS[type_]).format(others=separator.join(items[:-1]), last=items[-1])


def _begins_with_our_word(value: Any, language: NullTranslations) -> bool:
    """At the start of a sentence "the 07:36" takes a capital, but a name that a user chose is left as it is."""
    if isinstance(value, list):
        return bool(value) and _begins_with_our_word(value[0], language)
    if not isinstance(value, Message):
        return False
    first = _parts(_form(value.template, value.parameters, language))[0]
    return bool(first.literal) or _begins_with_our_word(value.parameters[first.name], language)


_PARAGRAPH = template("paragraph", "{sentences:sentences}")


def paragraph(*sentences: str) -> Message:
    """Whole sentences, one after another."""
    return _PARAGRAPH(sentences=sentences)


_JOINED = template("joined", "{texts:joined}")


def joined(separator: str, texts: Iterable[str]) -> Message:
    """As `separator.join(texts)`, but the messages among them stay messages."""
    return _JOINED(texts=[part for text in texts for part in (separator, text)][1:])


_VALUE = template("value", "{english:worded_value}")


def value_phrase(english: str) -> Message:
    """For days, a date or a duration that is already in words, such as `calendar.name(day)` or `days.describe()`."""
    return _VALUE(english=english)


_CAPITALISED = template("capitalised", "{text}")


def capitalised(text: str) -> Message:
    """With a capital first letter, in whichever language it is read."""
    return _CAPITALISED(text=text)
