"""The agencies and routes of a feed that we write."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.formats.colors import is_light
from solver.formats.extract import line_of
from solver.formats.gtfs.catalogue import mode_of
from solver.formats.gtfs.writing.ids import ascii_ids, one_line
from solver.model.runs import Run
from solver.plots.pens import stated_color

_TYPES = {"tram": 0, "metro": 1, "bus": 3, "replacement bus": 3, "ferry": 4, "cableway": 6}
"""By category. All readers know these basic types."""
_RAIL = 2
_LONGEST_SHORT_NAME = 12
_NAMES = ("route_short_name", "route_long_name")


class _Agency(NamedTuple):
    name: str
    given_id: str | None


class _Route(NamedTuple):
    line: str
    agency: _Agency
    type: int
    given_id: str | None


class Routes:
    """A run's own ids are kept. Where runs share one but differ in line or operator, the later ones are numbered."""

    def __init__(self, runs: Iterable[Run], scenario_name: str) -> None:
        self._of_run: dict[str, _Route] = {}
        self._first_run: dict[_Route, Run] = {}
        self._urls: dict[_Agency, str] = {}
        for run in runs:
            agency = _Agency(one_line(run.operator or scenario_name) or "Railway", run.agency_id or None)
            route = self._of_run[run.id] = _Route(one_line(line_of(run)), agency, _type(run), run.route_id or None)
            self._first_run.setdefault(route, run)
            self._urls[agency] = self._urls.get(agency) or (run.agency_url or "").strip()
        agencies = sorted(self._urls, key=lambda agency: not agency.given_id)
        self._agency_ids = ascii_ids({one: one.given_id or str(n) for n, one in enumerate(agencies, 1)})
        routes = sorted(self._first_run, key=lambda route: not route.given_id)
        self._route_ids = ascii_ids({one: one.given_id or one.line or "line" for one in routes})

    @property
    def web_addresses(self) -> list[str]:
        """Of each agency, as its runs give it."""
        return list(self._urls.values())

    def id_of(self, run: str) -> str:
        return self._route_ids[self._of_run[run]]

    def agency_table(self, url: str, timezone: str) -> list[Sequence[object]]:
        """`url`, if there is one, stands for all."""
        return [
            ("agency_id", "agency_name", "agency_url", "agency_timezone"),
            *((id_, one.name, url or self._urls[one], timezone) for one, id_ in self._agency_ids.items()),
        ]

    def route_table(self) -> list[Sequence[object]]:
        rows: list[Sequence[object]] = [
            ("route_id", "agency_id", *_NAMES, "route_type", "route_color", "route_text_color")
        ]
        for route, run in self._first_run.items():
            names = (route.line, "") if len(route.line) <= _LONGEST_SHORT_NAME else ("", route.line)
            color = stated_color(run)
            colors = (color[1:].upper(), "000000" if is_light(color) else "FFFFFF")
            rows.append((self._route_ids[route], self._agency_ids[route.agency], *names, route.type, *colors))
        return rows


def _type(run: Run) -> int:
    """The run's own, unless its category has since been made another mode, as when buses replace a train."""
    by_category = _TYPES.get((run.category or "").lower())
    if by_category is None:
        return _RAIL if run.route_type is None else run.route_type
    if run.route_type is not None and mode_of(str(run.route_type)) == mode_of(str(by_category)):
        return run.route_type
    return by_category
