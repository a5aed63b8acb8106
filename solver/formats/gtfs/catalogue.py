"""A feed's routes and trips, and the choice among them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import NamedTuple

from solver.formats.gtfs.feed import Feed
from solver.formats.inference.published import Service
from solver.formats.reading import DEFAULT_MODES, Choice, ImportOptions, ImportReport
from solver.formats.spreadsheets.csv_text import restore
from solver.model import limits
from solver.model.errors import BadInputError
from solver.text.message import phrase

WEB_ADDRESS = re.compile(r"https?://[^\s/?#]+\.[^\s/?#]+\S*", re.IGNORECASE)
_ROUTE_TYPES = {
    "rail": (2, *range(100, 200), *range(300, 400)),
    "metro": (1, 12, *range(400, 700)),
    "tram": (0, 5, *range(900, 1000)),
    "bus": (3, 11, *range(200, 300), *range(700, 900)),
    "ferry": (4, *range(1000, 1100), *range(1200, 1300)),
    "cableway": (6, 7, *range(1300, 1500)),
}
MODES = (*_ROUTE_TYPES, "other")
MODE_NAMES = {
    "rail": phrase("rail", context="mode of transport"),
    "metro": phrase("metro", context="mode of transport"),
    "tram": phrase("tram", context="mode of transport"),
    "bus": phrase("bus", context="mode of transport"),
    "ferry": phrase("ferry", context="mode of transport"),
    "cableway": phrase("cableway", context="mode of transport"),
    "other": phrase("other", context="mode of transport"),
}
_MODE_OF = {str(route_type): mode for mode, types in _ROUTE_TYPES.items() for route_type in types}
_REPLACEMENT_TYPES = ("110", "714")
"""Buses that replace trains. The first stands among the railways' route types."""
_MODE_OF |= dict.fromkeys(_REPLACEMENT_TYPES, "bus")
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
    replaces_trains: bool = False


class ListedTrip(NamedTuple):
    route: Route
    service_id: str
    number: str
    shape: str
    block: str


def _number(short_name: str) -> str:
    """Some publishers put the line before the number: `S4 - 4756`."""
    match = re.fullmatch(r".*[\s-](\d{3,})", short_name[:100])
    return match[1] if match else restore(short_name)


def mode_of(route_type: str) -> str:
    return _MODE_OF.get(route_type.removesuffix(".0"), "other")


def _of_type(route: Route, route_type: str) -> Route:
    """The route as the type makes it: its own type, or the one that a single trip states."""
    kind, mode = route_type.removesuffix(".0"), mode_of(route_type)
    category = _CATEGORIES.get(kind) if mode == "rail" else mode.title()
    number = int(kind) if re.fullmatch("[0-9]{1,4}", kind) else None
    service = route.service._replace(mode=mode, category=category, route_type=number)
    return route._replace(service=service, replaces_trains=kind in _REPLACEMENT_TYPES)


def _asked_modes(modes: Iterable[str]) -> list[str]:
    asked = [mode.strip().lower() for mode in modes] or list(DEFAULT_MODES)
    if unknown := [mode for mode in asked if mode not in MODES]:
        raise BadInputError.at(
            "modes",
            phrase("there is no mode '{mode}'; choose from {modes}", mode=f"{unknown[0]:.40}", modes=", ".join(MODES)),
        )
    return asked


class Catalogue:
    """It lists every mode. A malformed row is a fault only where it belongs to one of `modes`."""

    def __init__(self, feed: Feed, modes: Iterable[str], report: ImportReport) -> None:
        self.timezone = ""
        self._modes = _asked_modes(modes)
        routes = {route.id: route for route in self._routes(feed)}
        asked = {id_ for id_, route in routes.items() if route.service.mode in self._modes}
        self.trips: dict[str, ListedTrip] = {}
        optional = ("trip_short_name", "shape_id", "block_id", "trip_route_type", "route_type")
        for id_, route, service, number, shape, block, *types in feed.rows(
            "trips", ("trip_id", "route_id", "service_id"), optional, needed=lambda row: row[1] in asked
        ):
            if route not in routes:
                report.left_out(phrase("Trips of a route that routes.txt does not list"), id_)
                continue
            own = self._route_of_trip(routes[route], types[0] or types[1])
            trip = ListedTrip(own, service, _number(number), shape, block)
            if self.trips.setdefault(id_, trip) != trip:
                report.left_out(phrase("Later rows of trips.txt with a trip_id that is taken"), id_)
        self.counts = Counter(trip.route for trip in self.trips.values())

    @staticmethod
    def _route_of_trip(route: Route, route_type: str) -> Route:
        """Some publishers mark a replacement bus by a type of the trip's own."""
        if (mode := mode_of(route_type)) in ("other", route.service.mode):
            return route
        return _of_type(route, route_type)._replace(replaces_trains=mode == "bus")

    def _routes(self, feed: Feed) -> Iterable[Route]:
        optional = ("agency_id", "route_short_name", "route_long_name", "route_color")
        rows = list(feed.rows("routes", ("route_id", "route_type"), optional, needed=self._is_asked))
        agencies = self._agencies(feed, {row[2] for row in rows if self._is_asked(row)})
        for id_, kind, agency, short, long, color in rows:
            if agency not in agencies and len(agencies) == 1:
                [agency] = agencies
            name, url = agencies.get(agency, (agency, ""))
            service = Service(
                line=restore(short or long or id_)[:200],
                operator=name[:200] or None,
                color=f"#{color[-6:].lower()}" if re.fullmatch(r"#?[0-9a-fA-F]{6}", color) else None,
                route_id=id_[:200],
                agency_id=agency[:200] or None,
                agency_url=url if WEB_ADDRESS.fullmatch(url) and len(url) <= limits.TEXT_LENGTH else None,
            )
            yield _of_type(Route(id_, agency, service), kind)

    def _is_asked(self, route_row: list[str]) -> bool:
        return mode_of(route_row[1]) in self._modes

    def _agencies(self, feed: Feed, asked: set[str]) -> dict[str, tuple[str, str]]:
        """The name and the web address of each."""
        names: dict[str, tuple[str, str]] = {}
        columns = ("agency_id", "agency_name", "agency_url", "agency_timezone")
        for id_, name, url, timezone in feed.rows("agency", (), columns, needed=lambda row: bool(asked & {row[0], ""})):
            names.setdefault(id_, (restore(name), url))
            self.timezone = self.timezone or timezone
        return names

    def choices(self, routes: Iterable[Route], key: Callable[[Route], tuple[str, str | None]]) -> tuple[Choice, ...]:
        """`key` gives a route's value and label."""
        trips: Counter[tuple[str, str | None]] = Counter()
        for route in routes:
            trips[key(route)] += self.counts[route]
        return tuple(Choice(value, label or value, trips[value, label]) for value, label in sorted(trips, key=str))

    def routes_of_modes(self) -> list[Route]:
        return [route for route in self.counts if route.service.mode in self._modes]

    def chosen_routes(self, options: ImportOptions) -> set[Route]:
        """Agencies and lines may be given by id or by name, in any letter case."""
        return (
            set(self.routes_of_modes())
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
                if near:
                    cause = phrase(
                        "the feed has no trips of '{name}'; did you mean '{near}'?", name=word[:60], near=near[0]
                    )
                else:
                    cause = phrase("the feed has no trips of '{name}'", name=word[:60])
                raise BadInputError.at(option, cause)
            found.update(routes)
        return found or set(self.counts)
