"""What a team reckons that building and running a railway costs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from solver.model.errors import BadInputError, Fault
from solver.model.measures import MeasureKind
from solver.text.message import Message, phrase

MILLION = 1_000_000
LONGEST_CURRENCY = 8


class Rate(NamedTuple):
    """How one of the rates is shown and checked."""

    group: str
    label: str
    unit: Message
    least: float = 0
    most: float = 1e12


def _rate(default: float, *rate: Any, **limits: Any) -> Any:
    return field(default=default, metadata={"rate": Rate(*rate, **limits)})


_BUILDING, _RUNNING, _APPRAISAL = phrase("Building"), phrase("Running the trains"), phrase("Appraisal")
_EACH, _PER_KM = phrase("{currency} million", currency=""), phrase("{currency} million a km", currency="")
_MONEY, _A_YEAR = phrase("in {currency}", currency=""), phrase("{currency} a year", currency="")


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The defaults are round figures of a plausible size for a regional railway. They come from no survey."""

    currency: str = "CHF"
    loop: float = _rate(15, _BUILDING, phrase("Passing loop"), _EACH, most=1e6)
    double_track: float = _rate(25, _BUILDING, phrase("Second track"), _PER_KM, most=1e6)
    platform: float = _rate(10, _BUILDING, phrase("Platform or station track"), _EACH, most=1e6)
    headway: float = _rate(3, _BUILDING, phrase("Signals for a shorter headway"), _PER_KM, most=1e6)
    flyover: float = _rate(60, _BUILDING, phrase("Flyover"), _EACH, most=1e6)
    station: float = _rate(8, _BUILDING, phrase("New station"), _EACH, most=1e6)
    new_line: float = _rate(50, _BUILDING, phrase("New line"), _PER_KM, most=1e6)
    train_km: float = _rate(10, _RUNNING, phrase("Train-kilometre: track, energy and wear"), _MONEY)
    train_hour: float = _rate(180, _RUNNING, phrase("Train-hour: crew"), _MONEY)
    vehicle: float = _rate(800_000, _RUNNING, phrase("Vehicle: owning and keeping it"), _A_YEAR)
    lifetime: float = _rate(60, _APPRAISAL, phrase("Life of what is built"), phrase("years"), least=1, most=200)
    interest: float = _rate(2, _APPRAISAL, phrase("Interest"), phrase("% a year"), most=100)
    upkeep: float = _rate(1, _APPRAISAL, phrase("Upkeep of what is built"), phrase("% of its cost a year"), most=100)
    passenger_hour: float = _rate(15, _APPRAISAL, phrase("A passenger’s hour"), _MONEY)
    passenger_days: float = _rate(
        300, _APPRAISAL, phrase("A year’s passengers"), phrase("times those of a working day"), most=366
    )

    def __post_init__(self) -> None:
        if faults := [Fault(name, cause, (name,)) for name, cause in self._faults()]:
            raise BadInputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not (0 < len(self.currency.strip()) <= LONGEST_CURRENCY and self.currency.isprintable()):
            yield "currency", phrase("needs from 1 to {most} characters, such as CHF or €", most=LONGEST_CURRENCY)
        for name, rate in RATES.items():
            if not rate.least <= getattr(self, name) <= rate.most:
                yield name, phrase("must be from {least:number} to {most:number}", least=rate.least, most=rate.most)

    @property
    def unit_costs(self) -> dict[str, float]:
        """For each kind of measure."""
        return {kind.value: getattr(self, kind) for kind in MeasureKind}

    def unit_of(self, name: str) -> str:
        unit = RATES[name].unit
        return unit.replacing(currency=self.currency) if unit.parameters else unit

    @property
    def in_millions(self) -> str:
        """A column's heading."""
        return _EACH.replacing(currency=self.currency)

    def yearly_cost_of(self, investment: float) -> float:
        """The equal yearly payment that repays it with interest over its life, and its upkeep."""
        interest = self.interest / 100
        annuity = interest / (1 - (1 + interest) ** -self.lifetime) if interest > 1e-9 else 1 / self.lifetime
        return investment * (annuity + self.upkeep / 100)

    def millions(self, amount: float) -> str:
        """`CHF 42.5 million`."""
        return phrase(
            "{currency} {amount:decimal} million", currency=self.currency, amount=round(amount, 1 if amount >= 1 else 2)
        )


RATES: dict[str, Rate] = {one.name: one.metadata["rate"] for one in fields(Rates) if one.metadata}
