"""The docs point only at what exists."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*/*.md"))]
FOLDERS = (".ci", "benchmarks", "deploy", "docs", "psiweb", "services", "solver", "static", "templates", "tests")
FILES = [f"/{path.relative_to(ROOT).as_posix()}" for folder in FOLDERS for path in (ROOT / folder).rglob("*")]
FILES += [f"/{path.name}" for path in ROOT.iterdir()]
SOURCE_FILE = re.compile(r"[\w./-]*\w\.(py|js|css|html|md|toml)")
NOT_OURS = {"plotly.js", "deploy/.env"}
"""A library's name, and a file that the administrator writes."""

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def inline_tokens(page):
    tokens = MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
    return [child for token in tokens for child in token.children or ()]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each link or image within the project, as its file and its anchor."""
    for token in inline_tokens(page):
        target = urlsplit(token.attrs.get("href") or token.attrs.get("src") or "")
        if not target.scheme and (target.path or target.fragment):
            yield (page.parent / target.path).resolve() if target.path else page, target.fragment


@each_page
def test_every_link_leads_to_a_file_and_its_heading(page):
    broken = [
        (file, anchor) for file, anchor in links(page) if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


@each_page
def test_every_path_exists(page):
    """A page may leave out the folders that it is about, so the end of a path is enough."""
    words = {word for token in inline_tokens(page) if token.type == "code_inline" for word in token.content.split()}
    in_folder = re.compile(rf"({'|'.join(map(re.escape, FOLDERS))})/[\w./-]*")
    paths = {word.rstrip("/") for word in words - NOT_OURS if SOURCE_FILE.fullmatch(word) or in_folder.fullmatch(word)}
    assert [path for path in paths if not any(file.endswith(f"/{path}") for file in FILES)] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()
