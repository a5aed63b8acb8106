"""Numbers as their reader writes them."""

from functools import cache

from solver.text.languages import readers_code


def for_locale(english: str, code: str | None = None) -> str:
    """`1,234.5` with the signs of a language, by default the reader's: `1.234,5`."""
    code = code or readers_code()
    return english if code == "en" else english.translate(_signs(code))


def figure(value: float | None) -> str:
    """To one decimal, in the reader's language."""
    return "–" if value is None else for_locale(one_decimal(value))


def one_decimal(value: float) -> str:
    return f"{value:z,.1f}".removesuffix(".0")


@cache
def _signs(code: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    # The PDFs' typeface has no narrow space.
    return {ord("."): get_decimal_symbol(code), ord(","): get_group_symbol(code).replace("\u202f", "\xa0")}
