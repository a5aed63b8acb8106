"""The Markdown pages of docs/ as HTML. A page's name is its path without the ending, such as `planners/editing`."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.templatetags.static import static
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

CONTENTS = "planners/README"
"""The first page of the help. Its links to the planners' pages are also the navigation."""

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.add_render_rule("table_open", lambda *_: '<div class="table-scroll boxed" tabindex="0"><table class="table">')
MARKDOWN.add_render_rule("table_close", lambda *_: "</table></div>")


class ManualLink(NamedTuple):
    text: str
    url: str


@dataclass(frozen=True)
class ManualPage:
    title: str
    html: SafeString
    """All but the title."""
    sections: list[ManualLink]
    links: list[ManualLink]


@cache
def page_files() -> dict[str, Path]:
    folder: Path = settings.DOCS_DIR
    return {file.relative_to(folder).with_suffix("").as_posix(): file for file in folder.glob("*/*.md")}


def page_url(name: str, anchor: str = "") -> str:
    """The planners' pages are the help itself, so their addresses leave the folder out."""
    if name == CONTENTS:
        return reverse("pages:help", fragment=anchor or None)
    return reverse("pages:help", args=[name.removeprefix("planners/")], fragment=anchor or None)


def navigation() -> list[ManualLink]:
    planners = {page_url(name) for name in page_files() if name.startswith("planners/")}
    return [link for link in manual_page(CONTENTS).links if link.url in planners]


@cache
def manual_page(name: str) -> ManualPage:
    tokens = MARKDOWN.parse(page_files()[name].read_text(encoding="utf-8"))
    headings = list(_anchor_headings(tokens))
    links = list(_point_links_at_the_help(tokens, posixpath.dirname(name)))
    body = tokens[3:]  # The title takes three tokens: its opening, its text and its end.
    return ManualPage(
        title=headings[0][1].text,
        html=mark_safe(MARKDOWN.renderer.render(body, MARKDOWN.options, {})),
        sections=[heading for tag, heading in headings if tag == "h2"],
        links=links,
    )


def _anchor_headings(tokens: Sequence[Token]) -> Iterator[tuple[str, ManualLink]]:
    """Gives each heading the id that GitHub gives it, so that one link works in both places."""
    seen: Counter[str] = Counter()
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            text = "".join(child.content for child in inline.children or ())
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1
            opening.attrSet("id", anchor)
            yield opening.tag, ManualLink(text, f"#{anchor}")


def _point_links_at_the_help(tokens: Sequence[Token], folder: str) -> Iterator[ManualLink]:
    for inline in tokens:
        children = inline.children or []
        for index, child in enumerate(children):
            if child.type == "image":
                child.attrSet("src", static(f"help/{posixpath.basename(str(child.attrs['src']))}"))
            elif child.type == "link_open":
                url = _served_at(str(child.attrs["href"]), folder)
                child.attrSet("href", url)
                yield ManualLink(children[index + 1].content, url)


def _served_at(href: str, folder: str) -> str:
    target = urlsplit(href)
    if target.scheme or not target.path:
        return href
    return page_url(posixpath.normpath(posixpath.join(folder, target.path)).removesuffix(".md"), target.fragment)
