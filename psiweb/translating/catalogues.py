"""Brings a catalogue up to date, and finds what is missing or wrong in it."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from psiweb.translating.extraction import Text
from solver.text.languages import CATALOGUES

_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)s")
_MARKUP = re.compile(r"<[^<>]*>|[<>\"]|%%")
_HEADERS = ("Language", "Plural-Forms", "Content-Type")
_REMARK = "# psiweb's texts. The translations are model-made, and no native planner has reviewed them yet."


def path_of(code: str) -> Path:
    return CATALOGUES / f"{code}.po"


def read(code: str) -> Catalog:
    with path_of(code).open("rb") as file:
        return read_po(file)


def write(code: str, catalogue: Catalog) -> None:
    """Babel's own header has dates, which every merge would quarrel over, and made-up addresses."""
    headers = [f'"{name}: {value}\\n"' for name, value in catalogue.mime_headers if name in _HEADERS]
    with path_of(code).open("wb") as file:
        file.write("\n".join([_REMARK, 'msgid ""', 'msgstr ""', *headers, "\n"]).encode())
        write_po(file, catalogue, width=0, no_location=True, omit_header=True)


def updated(old: Catalog, texts: Iterable[Text]) -> Catalog:
    """With just these texts, in their order. A text whose English has changed needs a new translation."""
    new = Catalog(old.locale, fuzzy=False)
    # French takes the singular for 0 too. Babel would add a third form, for whole millions.
    new.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({'n > 1' if str(old.locale) == 'fr' else 'n != 1'});")]
    for text in texts:
        new.add((text.english, text.plural) if text.plural else text.english, context=text.context)
    for entry in filter(_is_text, new):
        known = old.get(_forms(entry.id)[0], entry.context)
        entry.flags.clear()
        if known and _forms(known.id) == _forms(entry.id):
            entry.string = known.string
        elif entry.pluralizable:
            entry.string = ("", "")
    return new


def faults_of(catalogue: Catalog) -> Iterator[str]:
    for entry in filter(_is_text, catalogue):
        if fault := fault_of(_forms(entry.id), _forms(entry.string or "")):
            yield f"{_forms(entry.id)[0]!r}{f' ({entry.context})' if entry.context else ''} {fault}"


def fault_of(english: tuple[str, ...], translated: tuple[str, ...]) -> str | None:
    if len(translated) != len(english) or not all(translated):
        return "has no translation"
    known = {found for form in english for found in _PLACEHOLDER.findall(form)}
    for original, form in zip(english, translated, strict=True):
        if not set(_PLACEHOLDER.findall(original)) <= set(_PLACEHOLDER.findall(form)) <= known:
            return f"has other placeholders in {form!r}"
        # Templates do not escape a translation.
        if sorted(_MARKUP.findall(original)) != sorted(_MARKUP.findall(form)):
            return f"has other markup in {form!r}"
    return None


def _is_text(entry: Message) -> bool:
    """The entry without an id is the file's header."""
    return bool(entry.id)


def _forms(text: str | Iterable[str]) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)
