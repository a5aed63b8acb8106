"""Public holidays, from the library `holidays`. It is slow to import, so that happens only when they are asked for."""

import re
from datetime import date
from functools import cache


@cache
def countries() -> dict[str, str]:
    """Each name by its ISO code, in the order of the names."""
    from holidays.registry import COUNTRIES

    names = {code: re.sub("(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()}
    return dict(sorted(names.items(), key=lambda country: country[1]))


def regions(country: str) -> dict[str, str]:
    """Each name by its code, in the order of the names."""
    from holidays import country_holidays

    known = country_holidays(country)
    names = {code: name for name, code in reversed(known.subdivisions_aliases.items()) if len(name) > 2}
    return dict(sorted(((code, names.get(code, code)) for code in known.subdivisions), key=lambda region: region[1]))


def public_holidays(country: str, region: str | None, first: date, last: date) -> dict[date, str]:
    """With their English names, in order."""
    from holidays import country_holidays

    found = country_holidays(country, region, years=range(first.year, last.year + 1), language="en_US")
    return {day: name for day, name in sorted(found.items()) if first <= day <= last}
