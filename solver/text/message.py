"""A sentence as data: the id of its template, and its parameters. It can be stored, and worded when it is read.

    WAITS = template("wait.for_train", "{train} waits {wait:minutes} at {station} for {other}.")
    WAITS(train=..., wait=240, station="Walchwil", other=...)

A placeholder names its parameter's type after the colon; `solver.text.parameters` lists the types. One without a type
takes a user's text, which is never translated, or another message.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from gettext import NullTranslations
from string import Formatter
from typing import Any, NamedTuple, Self

from solver.text.parameters import PARAMETER_TYPES

ENGLISH = NullTranslations()
TEMPLATES: dict[str, "Template"] = {}
"""Every template that has been declared, by id."""

_LAST_JOINTS = {"and": "{others} and {last}", "or": "{others} or {last}"}
"""The two types of list. Their items are texts or messages."""


@dataclass(frozen=True)
class Template:
    """Its id is stored with each message, so it stays when the English changes."""

    id: str
    english: str
    plural: str | None
    """Takes the place of `english` where the parameter `count` is not 1."""
    types: Mapping[str, str]

    def __call__(self, **parameters: Any) -> "Message":
        if parameters.keys() != self.types.keys():
            raise TypeError(f"The message {self.id} takes {sorted(self.types)}, not {sorted(parameters)}.")
        return Message(self, {name: _plain(self.types[name], value) for name, value in parameters.items()})

    def made(self, text: str) -> bool:
        """Whether the text is a message of this template."""
        return isinstance(text, Message) and text.id == self.id


def template(id_: str, english: str, plural: str | None = None) -> Template:
    """Declare a sentence, or a name that sentences hold. Do so once, at the top of a module."""
    if id_ in TEMPLATES:
        raise ValueError(f"Two templates have the id {id_}.")
    types = {part.name: part.type for form in (english, plural or "") for part in _parts(form) if part.name}
    if unknown := set(types.values()) - {"", *_LAST_JOINTS, *PARAMETER_TYPES}:
        raise ValueError(f"The template {id_} names unknown types: {sorted(unknown)}.")
    TEMPLATES[id_] = Template(id_, english, plural, ({"count": "number"} if plural else {}) | types)
    return TEMPLATES[id_]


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


def worded(text: str, language: NullTranslations) -> str:
    """A message in that language. Plain text, such as a user's or that of an earlier release, stays as it is."""
    if isinstance(text, Message) and language is not ENGLISH:
        return _word(text.template, text.parameters, language)
    return str(text)


class _Part(NamedTuple):
    literal: str
    name: str
    type: str


@cache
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
    if template.plural:
        form = language.npgettext(template.id, template.english, template.plural, parameters["count"])
    else:
        form = language.pgettext(template.id, template.english)
    parts = _parts(form)
    text = "".join(
        part.literal
        + (_word_parameter(template.types[part.name], parameters[part.name], language) if part.name else "")
        for part in parts
    )
    is_sentence = form.endswith((".", "?", ":"))
    if is_sentence and not parts[0].literal and _begins_with_our_word(parameters[parts[0].name]):
        return text[:1].upper() + text[1:]
    return text


def _word_parameter(type_: str, value: Any, language: NullTranslations) -> str:
    if type_ in PARAMETER_TYPES:
        return PARAMETER_TYPES[type_].to_words(value)
    if not type_:
        return worded(value, language)
    *others, last = [worded(item, language) for item in value] or [""]
    return language.gettext(_LAST_JOINTS[type_]).format(others=", ".join(others), last=last) if others else last


def _begins_with_our_word(value: Any) -> bool:
    """At the start of a sentence "the 07:36" takes a capital, but a name that a user chose is left as it is."""
    if isinstance(value, list):
        return bool(value) and _begins_with_our_word(value[0])
    if not isinstance(value, Message):
        return False
    first = _parts(value.template.english)[0]
    return bool(first.literal) or _begins_with_our_word(value.parameters[first.name])
