"""A feed's routes and trips, and the choice among them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import NamedTuple

from solver.formats.gtfs.feed import Feed
from solver.formats.inference.published import Service
from solver.formats.reading import DEFAULT_MODES, Choice, ImportOptions, Report
from solver.formats.spreadsheets.csv_text import restore
from solver.model.errors import BadInputError

_ROUTE_TYPES = {
    "rail": (2, *range(100, 200), *range(300, 400)),
    "metro": (1, 12, *range(400, 700)),
    "tram": (0, 5, *range(900, 1000)),
    "bus": (3, 11, *range(200, 300), *range(700, 900)),
    "ferry": (4, *range(1000, 1100), *range(1200, 1300)),
    "cableway": (6, 7, *range(1300, 1500)),
}
MODES = (*_ROUTE_TYPES, "other")
_MODE_OF = {str(route_type): mode for mode, types in _ROUTE_TYPES.items() for route_type in types}
_CATEGORIES = {
    "101": "High speed",
    "102": "Long distance",
    "103": "Interregional",
    "106": "Regional",
    "109": "Suburban",
}


class Route(NamedTuple):
    id: str
    agency: str
    service: Service


class ListedTrip(NamedTuple):
    route: Route
    service_id: str
    number: str


def _number(short_name: str) -> str:
    """Some publishers put the line before the number: `S4 - 4756`."""
    match = re.fullmatch(r".*[\s-](\d{3,})", short_name[:100])
    return match[1] if match else restore(short_name)


class Catalogue:
    def __init__(self, feed: Feed, report: Report) -> None:
        self.agencies: dict[str, str] = {}
        self.timezone = ""
        for id_, name, timezone in feed.rows("agency", (), ("agency_id", "agency_name", "agency_timezone")):
            self.agencies.setdefault(id_, restore(name))
            self.timezone = self.timezone or timezone
        routes = {route.id: route for route in self._routes(feed)}
        self.trips: dict[str, ListedTrip] = {}
        for id_, route, service, number in feed.rows(
            "trips", ("trip_id", "route_id", "service_id"), ("trip_short_name",)
        ):
            if route not in routes:
                report.left_out("Trips of a route that routes.txt does not list", id_)
            elif self.trips.setdefault(id_, trip := ListedTrip(routes[route], service, _number(number))) != trip:
                report.left_out("Later rows of trips.txt with a trip_id that is taken", id_)
        self.counts = Counter(trip.route for trip in self.trips.values())

    def _routes(self, feed: Feed) -> Iterable[Route]:
        optional = ("agency_id", "route_short_name", "route_long_name", "route_color")
        for id_, kind, agency, short, long, color in feed.rows("routes", ("route_id", "route_type"), optional):
            if agency not in self.agencies and len(self.agencies) == 1:
                [agency] = self.agencies
            kind = kind.removesuffix(".0")
            mode = _MODE_OF.get(kind, "other")
            service = Service(
                line=restore(short or long or id_)[:200],
                category=_CATEGORIES.get(kind) if mode == "rail" else mode.title(),
                operator=self.agencies.get(agency, agency)[:200] or None,
                color=f"#{color[-6:].lower()}" if re.fullmatch(r"#?[0-9a-fA-F]{6}", color) else None,
                mode=mode,
            )
            yield Route(id_, agency, service)

    def choices(self, routes: Iterable[Route], key: Callable[[Route], tuple[str, str | None]]) -> tuple[Choice, ...]:
        """`key` gives a route's value and label."""
        trips: Counter[tuple[str, str | None]] = Counter()
        for route in routes:
            trips[key(route)] += self.counts[route]
        return tuple(Choice(value, label or value, trips[value, label]) for value, label in sorted(trips, key=str))

    def routes_of_modes(self, modes: Iterable[str]) -> list[Route]:
        asked = [mode.strip().lower() for mode in modes] or list(DEFAULT_MODES)
        if unknown := [mode for mode in asked if mode not in MODES]:
            raise BadInputError.at("modes", f"there is no mode '{unknown[0]:.40}'; choose from {', '.join(MODES)}")
        return [route for route in self.counts if route.service.mode in asked]

    def chosen_routes(self, options: ImportOptions) -> set[Route]:
        """Agencies and lines may be given by id or by name, in any letter case."""
        return (
            set(self.routes_of_modes(options.modes))
            & self._named("agencies", options.agencies, lambda route: (route.agency, route.service.operator))
            & self._named("lines", options.lines, lambda route: (route.id, route.service.line))
        )

    def _named(self, option: str, asked: Iterable[str], names: Callable[[Route], tuple[str, str | None]]) -> set[Route]:
        found: set[Route] = set()
        for word in asked:
            routes = [route for route in self.counts if word.strip().casefold() == (names(route)[1] or "").casefold()]
            routes = routes or [route for route in self.counts if word.strip().casefold() == names(route)[0].casefold()]
            if not routes:
                near = get_close_matches(word, {names(route)[1] or "" for route in self.counts}, n=1)
                hint = f"; did you mean '{near[0]}'?" if near else ""
                raise BadInputError.at(option, f"the feed has no trips of '{word:.60}'{hint}")
            found.update(routes)
        return found or set(self.counts)
