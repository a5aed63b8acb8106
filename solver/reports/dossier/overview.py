"""The figures of the first page, which the workbook opens with too."""

from collections.abc import Callable
from typing import NamedTuple

from solver.reports.dossier.appraisal import Appraisal, Outcome
from solver.reports.table import Better
from solver.text.message import phrase

PASSENGERS, SERVICE, COSTS = phrase("For passengers"), phrase("Service"), phrase("Costs")


class KeyFigure(NamedTuple):
    group: str
    label: str
    values: list[float | None]
    """Today's first. Where that is None, the others are changes against today already."""
    decimals: int = 0
    better: Better = Better.NEITHER
    is_total: bool = False


def key_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """An estimate tells how passengers are spread, but not how many they are. So it gives no hours and no money."""

    def each(figure: Callable[[Outcome], float | None]) -> list[float | None]:
        return list(map(figure, appraisal.outcomes))

    def against_today(figure: Callable[[Outcome], float]) -> list[float | None]:
        return [None, *map(figure, appraisal.variants)]

    currency = appraisal.contents.rates.currency
    journey = each(lambda one: one.passengers.total.minutes_each)
    gain = against_today(lambda one: 100 * appraisal.share_who(one, gain=True))
    lose = against_today(lambda one: 100 * appraisal.share_who(one, gain=False))
    passengers = [
        KeyFigure(PASSENGERS, phrase("Average journey with waiting, minutes"), journey, 1, Better.LESS),
        KeyFigure(PASSENGERS, phrase("Passengers who gain, %"), gain),
        KeyFigure(PASSENGERS, phrase("Passengers who lose, %"), lose),
    ]
    if not appraisal.demand.is_estimate:
        passengers += [
            KeyFigure(PASSENGERS, phrase("Hours saved a day, by all"), against_today(appraisal.hours_saved)),
            KeyFigure(
                PASSENGERS,
                phrase("Their worth a year, {currency} million", currency=currency),
                against_today(appraisal.worth_of_time),
                1,
            ),
        ]
    return [
        *passengers,
        KeyFigure(SERVICE, phrase("Trains a day"), each(lambda one: one.trains)),
        KeyFigure(SERVICE, phrase("Train-km a year"), each(lambda one: one.year.km)),
        KeyFigure(SERVICE, phrase("Vehicles needed"), each(lambda one: one.vehicles)),
        KeyFigure(
            COSTS,
            phrase("Building, once, {currency} million", currency=currency),
            against_today(lambda one: one.investment),
            1,
        ),
        KeyFigure(
            COSTS,
            phrase("Building, spread over its life, {currency} million a year", currency=currency),
            against_today(appraisal.building_cost),
            1,
        ),
        KeyFigure(
            COSTS,
            phrase("Running the trains, {currency} million a year", currency=currency),
            each(appraisal.running_cost),
            1,
        ),
        KeyFigure(
            COSTS,
            phrase("In all, {currency} million a year", currency=currency),
            each(appraisal.yearly_cost),
            1,
            is_total=True,
        ),
    ]
