"""What one timetable means for its passengers, or what they gain and lose by a second."""

from collections.abc import Sequence

from solver.analysis.passengers import CommonDemand, passenger_day
from solver.analysis.plan import Plan
from solver.model.days import Day
from solver.reports.passengers import journeys, loads, transfers
from solver.reports.passengers.priced import Priced
from solver.reports.report import Block

__all__ = ["Priced", "blocks_of", "passenger_blocks"]


def passenger_blocks(plans: Sequence[Plan], common: CommonDemand, day: Day, *, brief: bool = False) -> list[Block]:
    return blocks_of(Priced(plans, [passenger_day(plan, common, day) for plan in plans], common), brief=brief)


def blocks_of(priced: Priced, *, brief: bool = False) -> list[Block]:
    """`brief` keeps to the headline, the map, the stations and the pairs."""
    blocks: list[Block] = [
        journeys.headline(priced),
        journeys.station_map(priced),
        journeys.station_table(priced),
        journeys.pair_table(priced),
    ]
    if not brief:
        blocks += [*transfers.transfer_tables(priced), loads.section_table(priced), loads.train_table(priced)]
    return blocks
