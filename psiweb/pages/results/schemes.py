"""A set of measures as a page shows it: on the schematic, in the diagram, and with the trains that need each."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.urls import reverse

from psiweb.pages.frame import Frame
from psiweb.pages.results.drawn_times import digest
from services.remedies.building import built_document, construction_in
from services.remedies.models import BuildingScheme
from services.scenarios.history import LONGEST_NAME
from services.scenarios.parsing import ParsedScenario, parsed
from solver.analysis.construction import Construction
from solver.model.days import Day
from solver.model.rollout import roll_out
from solver.model.timetable import Conflict
from solver.plots.building import BuildingMap, building_map, site_traces
from solver.plots.clash import REMEDIED, corridor_at, moment_of, view_at
from solver.plots.corridor import Corridor, default_corridors, runs_on
from solver.plots.diagram import diagram_of
from solver.plots.figure import Json, diagram_figure, path_traces
from solver.text.message import phrase, said, value_phrase

_MAP_SIZE = 320, 212


class Site(NamedTuple):
    """One measure of the set."""

    number: int
    construction: Construction
    need: dict[str, Any]
    trains: str
    """How many of each line need it."""
    url: str


@dataclass
class ShownScheme:
    frame: Frame
    row: BuildingScheme

    @cached_property
    def scenario(self) -> ParsedScenario:
        return parsed(built_document(self.row))

    @cached_property
    def construction(self) -> list[Construction]:
        return construction_in(self.row)

    @property
    def url(self) -> str:
        return self._url(None)

    @property
    def branch_name(self) -> str:
        names = " + ".join(said(one.name) for one in self.construction)
        return (
            names
            if 0 < len(names) <= LONGEST_NAME
            else phrase("{scenario}, set {number}", scenario=self.frame.scenario.name[:80], number=self.row.rank + 1)
        )

    @cached_property
    def sites(self) -> list[Site]:
        runs, sites = self.scenario.runs, []
        for number, (construction, need) in enumerate(zip(self.construction, self.row.needs, strict=True), 1):
            lines = Counter(runs[run].line or run for run, _ in need["trains"])
            trains = ", ".join(f"{count} × {line}" for line, count in lines.most_common())
            sites.append(Site(number, construction, need, trains, self._url(number)))
        return sites

    @cached_property
    def site(self) -> Site | None:
        """The one that the address chooses. A set is empty if the runs fit as it is."""
        named = (site for site in self.sites if str(site.number) == self.frame.request.GET.get("measure"))
        return next(named, self.sites[0] if self.sites else None)

    @property
    def map(self) -> BuildingMap:
        return building_map(self.scenario, self.construction, *_MAP_SIZE)

    @property
    def corridor(self) -> Corridor:
        return corridor_at(self.scenario, self._clash) if self._clash else default_corridors(self.scenario)[0]

    @property
    def day(self) -> Day:
        """The page's, unless the chosen measure is not needed then."""
        if self._clash is None or self.frame.day in self._clash.days:
            return self.frame.day
        return moment_of(self._clash)[0]

    @property
    def day_name(self) -> str:
        return value_phrase(self.scenario.calendar.name(self.day))

    @property
    def times_key(self) -> str:
        return digest(list(self.row.solution.items()))

    def figure(self, corridor: Corridor, *, swapped: bool) -> Json:
        scenario, clash = self.scenario, self._clash
        trains = roll_out(scenario.only(runs_on(scenario, corridor)), self.row.solution)
        drawn = diagram_of(scenario, trains, corridor, self.day)
        needing = [path for path in drawn.paths if clash and (path.run, path.repetition) in clash.trains]
        glow = [
            trace | {"opacity": 0.25} for trace in path_traces(needing, swapped=swapped, layer="glow", pen=REMEDIED)
        ]
        time_s = moment_of(clash)[1] if clash else None
        beneath = [*site_traces(drawn, self.construction, swapped=swapped), *glow]
        return diagram_figure(drawn, swapped=swapped, view=None if time_s is None else view_at(time_s), beneath=beneath)

    @cached_property
    def _clash(self) -> Conflict | None:
        """What there would be without the chosen measure."""
        if self.site is None:
            return None
        need, construction, calendar = self.site.need, self.site.construction, self.scenario.calendar
        return Conflict(
            runs=tuple(dict.fromkeys(run for run, _ in need["trains"])),
            trains=tuple(map(tuple, need["trains"])),
            nodes=tuple(construction.nodes),
            sections=tuple(construction.sections),
            time_s=need["time_s"],
            days=calendar.of(*need["days"]) if need["days"] else calendar.every_day,
        )

    def _url(self, measure: int | None) -> str:
        kept = {name: self.frame.request.GET.get(name) for name in ("day", "solve", "axes")}
        query = {name: value for name, value in (kept | {"scheme": self.row.pk, "measure": measure}).items() if value}
        return reverse("pages:building", args=[self.frame.scenario.pk], query=query)
