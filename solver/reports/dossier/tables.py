"""The dossier's tables and stated assumptions, alike on paper and in the workbook."""

from collections.abc import Iterator, Sequence

from solver.analysis.construction import ASSUMED_KM
from solver.analysis.fleet import LEAST_TURN_S
from solver.analysis.lines import supply
from solver.analysis.rates import RATES, Rates
from solver.reports.dossier.appraisal import Appraisal, JourneyChange, Outcome
from solver.reports.table import ReportColumn, ReportTable, Row, Unit
from solver.text import dossier as words
from solver.text.message import phrase, said


def construction_table(appraisal: Appraisal, outcome: Outcome) -> ReportTable:
    rows: list[Row] = [(f"{n}.  {said(one.name)}", one.cost) for n, one in enumerate(outcome.construction, 1)]
    cost = ReportColumn(appraisal.contents.rates.in_millions, Unit.NUMBER)
    return ReportTable(
        title=phrase("What must be built"),
        columns=[ReportColumn(phrase("Measure"), Unit.PROSE), cost],
        rows=rows + [(phrase("In all"), outcome.investment)] * (len(rows) > 1),
        empty=words.NOTHING_BUILT(),
    )


def trains_by_line(appraisal: Appraisal, outcomes: Sequence[Outcome], *, changed_only: bool) -> ReportTable:
    counts: list[dict[str, int]] = []
    routes: dict[str, str] = {}
    for outcome in outcomes:
        plan = outcome.plan
        found = supply(plan, appraisal.contents.day_of(outcome.variant), plan.line)
        counts.append({line: one.trains for line, one in found.items()})
        for run in sorted(plan.runs, key=lambda run: len(run.stops) * len(run.repetitions)):
            routes[plan.line(run)] = f"{plan.place(run.stops[0].node)} – {plan.place(run.stops[-1].node)}"
    rows: list[Row] = [
        (line, routes[line], *(one.get(line, 0) for one in counts)) for line in sorted(set().union(*counts))
    ]
    columns = [ReportColumn(phrase("Line")), ReportColumn(phrase("Main route"), Unit.PROSE)]
    return ReportTable(
        title=phrase("Trains a day, where they change") if changed_only else phrase("Trains a day"),
        columns=columns + [ReportColumn(outcome.name, Unit.NUMBER) for outcome in outcomes],
        rows=[row for row in rows if not changed_only or len(set(row[2:])) > 1],
        empty=words.SAME_TRAINS(),
    )


def journey_table(appraisal: Appraisal, title: str, journeys: Sequence[JourneyChange], empty: str) -> ReportTable:
    def shown(minutes: float) -> float | str:
        return phrase("no train") if round(60 * minutes) >= appraisal.demand.terms.limit_s else minutes

    counted = not appraisal.demand.is_estimate
    figures = [phrase("Passengers a day")] * counted + [phrase("Today, min"), phrase("Then, min"), phrase("Saved, min")]
    return ReportTable(
        title=title,
        columns=[
            ReportColumn(phrase("From")),
            ReportColumn(phrase("To")),
            *(ReportColumn(one, Unit.NUMBER) for one in figures),
        ],
        rows=[
            (
                origin,
                destination,
                *[round(passengers) or passengers] * counted,
                shown(before),
                shown(after),
                before - after,
            )
            for origin, destination, passengers, before, after in journeys
        ],
        empty=empty,
    )


def rates_table(rates: Rates) -> ReportTable:
    return ReportTable(
        title=phrase("Unit costs and rates"),
        columns=[
            ReportColumn(phrase("What")),
            ReportColumn(phrase("Rate"), Unit.NUMBER),
            ReportColumn(phrase("Unit")),
            ReportColumn(phrase("Source")),
        ],
        rows=[
            (
                rate.label,
                value,
                rates.unit_of(name),
                phrase("Default") if value == getattr(Rates, name) else phrase("Our own"),
            )
            for name, rate in RATES.items()
            for value in [getattr(rates, name)]
        ],
        note=words.DEFAULT_RATES(),
    )


def assumptions(appraisal: Appraisal) -> Iterator[tuple[str, str]]:
    """Each under its subject."""
    contents, terms = appraisal.contents, appraisal.demand.terms
    for outcome in appraisal.outcomes:
        yield phrase("Timetables"), words.SOURCE(name=outcome.name, source=outcome.variant.source)
        if outcome.variant.broken_rules:
            yield phrase("Timetables"), words.BREAKS_RULES(name=outcome.name, count=outcome.variant.broken_rules)
    yield phrase("Timetables"), words.THE_YEAR(day=contents.day_name)
    yield (
        phrase("Passengers"),
        (words.DEMAND_ESTIMATED if appraisal.demand.is_estimate else words.DEMAND_COUNTED).filled_from(
            passengers=round(appraisal.today.passengers.passengers)
        ),
    )
    yield phrase("Passengers"), words.A_JOURNEY(wait=f"{terms.wait:.0%}", change=terms.change_s, limit=terms.limit_s)
    yield phrase("Vehicles"), words.VEHICLES(turn=LEAST_TURN_S)
    yield phrase("Costs"), words.RUNNING_COSTS() if appraisal.has_lengths else words.RUNNING_COSTS_WITHOUT_KM()
    yield phrase("Costs"), words.BUILDING_COSTS()
    if any(one.at_unit_cost for outcome in appraisal.variants for one in outcome.construction):
        yield phrase("Costs"), words.AT_UNIT_COST(km=ASSUMED_KM)
