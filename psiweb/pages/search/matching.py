from unicodedata import combining, normalize


def folded(text: str) -> str:
    """Without case and accents, so that “zurich” finds Zürich."""
    return "".join(letter for letter in normalize("NFD", text.casefold()) if not combining(letter))
