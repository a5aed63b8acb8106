"""The words for links and symmetries, which tie runs together."""

from collections.abc import Collection

from solver.model.links import Link, Symmetry
from solver.text.names import link_name, symmetry_minute, symmetry_name
from solver.text.phrases import shortfall_template
from solver.text.rules.base import Demand, Reason, Wording, demand_template
from solver.text.waits import cause


class LinkWording(Wording[Link]):
    not_earlier = cause("keeps_link", "to keep {place}")
    not_later = cause("keeps_link_early", "to keep {place}", is_late=False)

    _DEMAND = demand_template(
        "link", "{places:and} takes {gap:minute_range}.", "{places:and} each take {gap:minute_range}."
    )

    @property
    def place(self) -> str:
        return link_name(self.scenario, self.element)

    @property
    def reason(self) -> Reason:
        return Reason(self.element.kind.value)

    def demand(self) -> Demand:
        return Demand.of(self._DEMAND, gap=self.element.gap)


class SymmetryWording(Wording[Symmetry]):
    not_earlier = cause("mirrors", "to mirror {other}")
    not_later = cause("mirrors_early", "to mirror {other}", is_late=False)

    _EXACT = demand_template(
        "symmetry",
        "{places:and} mirrors their times about {minute}.",
        "{places:and} each mirror their times about {minute}.",
    )
    _NEAR = demand_template(
        "symmetry_within",
        "{places:and} mirrors their times about {minute}, within {tolerance:minutes}.",
        "{places:and} each mirror their times about {minute}, within {tolerance:minutes}.",
    )
    _OFF = shortfall_template("miss.off_symmetry", "At best {runs:and} are off their symmetry at {station}")

    @property
    def place(self) -> str:
        return symmetry_name(self.element)

    def demand(self) -> Demand:
        minute, tolerance_s = symmetry_minute(self.element.minute_s), self.element.tolerance_s
        if tolerance_s:
            return Demand.of(self._NEAR, minute=minute, tolerance=tolerance_s)
        return Demand.of(self._EXACT, minute=minute)

    @classmethod
    def off(cls, runs: Collection[str], station: str, missing_s: int) -> str:
        return cls._OFF(runs=runs, station=station, missing=missing_s)
