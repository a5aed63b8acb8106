"""Text in the one spelling in which it is looked up."""

from unicodedata import combining, normalize


def plain(text: str) -> str:
    """In lower case and without accents."""
    return "".join(sign for sign in normalize("NFKD", text).casefold() if not combining(sign))
