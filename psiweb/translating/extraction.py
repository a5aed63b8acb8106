"""Finds every text that is to be translated, in Python, templates and scripts."""

import ast
import io
import json
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from string import Formatter
from typing import NamedTuple

from babel.messages.extract import extract
from django.utils.translation.template import templatize

from psiweb.pages.accounts.language import SCRIPTS
from solver.text.message import LAST_JOINTS, TEMPLATES, phrase_template
from solver.text.value_words import DAY_OF_MONTH, VALUE_CONTEXT, VALUE_WORDS

ROOT = Path(__file__).resolve().parents[2]
_STRING = r'\s*("(?:[^"\\]|\\.)*")'
_SCRIPT_CALL = re.compile(rf"\bgettext\({_STRING}|\bngettext\({_STRING},{_STRING}")
_GETTEXT_CALLS = {
    "gettext": ("english",),
    "gettext_lazy": ("english",),
    "ngettext": ("english", "plural"),
    "pgettext": ("context", "english"),
    "npgettext": ("context", "english", "plural"),
}


class Text(NamedTuple):
    english: str
    plural: str | None = None
    context: str | None = None


class UnextractableError(ValueError):
    """A call whose text cannot be read from the source, or that would fail when it is made."""


def texts_by_file() -> Iterator[tuple[str, Text]]:
    """The first of each pair is where the text stands. It is empty for a declared template."""
    for package in ("psiweb", "services", "solver"):
        for path in sorted((ROOT / package).rglob("*.py")):
            source = path.read_text(encoding="utf-8")
            if "phrase(" in source or "django.utils.translation" in source:
                yield from ((_place(path), text) for text in _in_python(source, path))
    for path in sorted((ROOT / "templates").rglob("*.html")):
        yield from ((_place(path), text) for text in _in_template(path))
    for path in sorted((ROOT / "static" / "js").rglob("*.js")):
        yield from ((_place(path), text) for text in _in_script(path))
    yield from (("", text) for text in _declared())


def _place(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def _declared() -> Iterator[Text]:
    for module in ("solver.text.storing", "solver.api", "psiweb.urls"):  # These lead to every declaration.
        import_module(module)
    for one in TEMPLATES.values():
        if any(literal for literal, *_ in Formatter().parse(one.english)):
            yield Text(one.english, one.plural, one.id)
    yield from map(Text, LAST_JOINTS.values())
    yield from (Text(word, context=VALUE_CONTEXT) for word in (*VALUE_WORDS, DAY_OF_MONTH))


def _in_python(source: str, path: Path) -> Iterator[Text]:
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name):
            try:
                if call.func.id == "phrase":
                    yield _phrase(call)
                elif roles := _GETTEXT_CALLS.get(call.func.id):
                    yield Text(**dict(zip(roles, map(_written_out, call.args), strict=False)))
            except ValueError as error:
                raise UnextractableError(f"{_place(path)}, line {call.lineno}: {error}") from error


def _phrase(call: ast.Call) -> Text:
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    context = _written_out(keywords.pop("context")) if "context" in keywords else None
    english, *plurals = map(_written_out, call.args)
    text = Text(english, plurals[0] if plurals else None, context)
    wanted = phrase_template(*text).types.keys()
    if None not in keywords and keywords.keys() != wanted:
        raise ValueError(f"The phrase takes {sorted(wanted)}.")
    return text


def _written_out(argument: ast.expr) -> str:
    if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
        return argument.value
    raise ValueError("Write the text out in the call.")


def _in_template(path: Path) -> Iterator[Text]:
    """Django turns a template's texts into calls, in a source that is nearly Python."""
    calls = templatize(path.read_text(encoding="utf-8"), origin=_place(path))
    source = io.BytesIO("\n".join(line.strip() for line in calls.splitlines()).encode())
    keywords = {
        "_": None,
        "gettext": None,
        "ngettext": (1, 2),
        "pgettext": ((1, "c"), 2),
        "npgettext": ((1, "c"), 2, 3),
    }
    for _, forms, _, context in extract("python", source, keywords):
        yield Text(forms, None, context) if isinstance(forms, str) else Text(forms[0], forms[1], context)


def _in_script(path: Path) -> Iterator[Text]:
    """Babel's own reader misses a call that stands in the arguments of another."""
    for singular, one, several in _SCRIPT_CALL.findall(path.read_text(encoding="utf-8")):
        yield Text(json.loads(singular or one), json.loads(several) if several else None, SCRIPTS)
