"""No text escapes translation, and no catalogue lacks one."""

import re
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

import pytest
from django.apps import apps
from django.template.base import Lexer, TokenType
from django.template.loader import get_template
from django.urls import resolve

from psiweb.pages.navigation import CARRIED
from psiweb.translating import catalogues
from solver.text.message import Message
from tests.guards.routes import ROLES, Caller, rows, undone
from tests.material import ROOT
from tests.pseudo_language import ITALIAN, extracted, italian_marked, words_in

IN_EVERY_LANGUAGE = words_in(
    "psiweb API REST CSV GTFS JSON PDF PNG SVG xlsx CHF Excel Netzgrafik Editor SBB PESP CP SAT UTC km kB MB min",
    "other",  # In `other-1`, the id of a rival's run as an operator gets it.
    "English Deutsch Fran ais Italiano EN DE FR IT",
)
READ_ATTRIBUTES = {"alt", "aria-label", "label", "placeholder", "title", "data-title"}
NOT_READ = {"code", "kbd", "pre", "script", "style", "textarea"}
IN_ENGLISH = ("/help/", "/api/", "/static/")
"""The manual, and what programs read."""


class Page(HTMLParser):
    """What a reader sees or hears of some HTML, and where its links lead."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.links, self._unread = [], [], []
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.texts += [text for name, text in attributes if name in READ_ATTRIBUTES and text]
        self.links += [given["href"]] if tag == "a" and given.get("href") else []
        if tag in NOT_READ or given.get("translate") == "no" or tag in self._unread:
            self._unread.append(tag)

    def handle_endtag(self, tag):
        if self._unread[-1:] == [tag]:
            self._unread.pop()

    def handle_data(self, text):
        self.texts += [] if self._unread else [text]

    def untranslated(self, names=frozenset()):
        allowed = IN_EVERY_LANGUAGE | names | {name.capitalize() for name in names}
        return [
            " ".join(text.split()) for text in self.texts if any(len(word) > 1 for word in words_in(text) - allowed)
        ]


@pytest.mark.parametrize("code", ["de", "fr", "it"])
def test_every_text_has_a_sound_translation(code):
    """`python3 manage.py translations` adds the entries that are missing."""
    current = catalogues.updated(catalogues.read(code), [text for _, text in extracted()])
    assert list(catalogues.faults_of(current)) == []


def test_no_template_has_a_text_outside_a_tag_that_translates():
    found = {}
    for path in (ROOT / "templates").rglob("*.html"):
        source = re.sub(r"\{% (blocktranslate|comment).*?\{% end\1 %\}", "", path.read_text(), flags=re.DOTALL)
        html = "".join(
            token.contents if token.token_type is TokenType.TEXT else " " for token in Lexer(source).tokenize()
        )
        if texts := Page(html).untranslated():
            found[path.relative_to(ROOT).as_posix()] = texts
    assert found == {}


def test_every_template_compiles():
    """A filter that is not loaded fails only on the page that has it."""
    assert all(
        get_template(path.relative_to(ROOT / "templates").as_posix()) for path in (ROOT / "templates").rglob("*.*")
    )


def test_no_argument_of_a_tag_has_a_percent_sign_to_translate():
    """Django would show it doubled. `{% translate … as … %}` does not."""
    templates = (ROOT / "templates").rglob("*.html")
    assert [text for path in templates for text in re.findall(r"""_\(["'][^"']*%""", path.read_text())] == []


def users_words(value):
    if isinstance(value, Message):
        return users_words(list(value.parameters.values()))
    if isinstance(value, dict | list | tuple):
        return set().union(*map(users_words, value.values() if isinstance(value, dict) else value))
    return words_in(value) if isinstance(value, str) else set()


def words_that_users_stored():
    words = set()
    for model in apps.get_models():
        if model.__module__.startswith("services.") or model.__name__ == "User":
            free = [one.attname for one in model._meta.concrete_fields if not one.choices and one.name != "kind"]
            words |= users_words(list(model.objects.values_list(*free)))
    return words


def views_of(address):
    """Its route, and each tab that it chooses. Links that differ only in a row or a day lead to the same texts."""
    parts = urlsplit(address)
    match = resolve(parts.path)
    chosen = [*match.kwargs.items(), *(pair for pair in parse_qsl(parts.query) if pair[0] not in CARRIED)]
    return {match.route} | {(match.route, key, value if str(value).islower() else "") for key, value in chosen}


@pytest.mark.parametrize("role", [role for role in ROLES if role not in ("rival", "outsider", "planner")])
def test_no_page_shows_an_untranslated_text(ids, users, role):
    """An admin sees all that a planner does, and a rival what an operator does."""
    browser, names = Caller(users[role], headers=ITALIAN).browser, words_that_users_stored()
    waiting = [row.address for row in rows(ids) if row.method == "GET" and not row.address.startswith(IN_ENGLISH)]
    seen, found = set().union(*map(views_of, waiting)), {}
    with italian_marked():
        for address in waiting:
            with undone():
                response = browser.get(address)
            if response.get("Content-Type", "").startswith("text/html"):
                page = Page(response.text)
                for text in page.untranslated(names):
                    found.setdefault(text[:200], address)
                for link in (urljoin(address, link) for link in page.links):
                    if link.startswith("/") and not link.startswith(IN_ENGLISH) and views_of(link) - seen:
                        seen |= views_of(link)
                        waiting.append(link)
    assert not found, "\n".join(f"{address}: {text}" for text, address in found.items())
