"""The tabs that only Compare has: what changed, and both timetables on a diagram."""

from collections import Counter
from itertools import pairwise

from psiweb.pages.comparing.fields import MinutesField, one_of
from psiweb.pages.comparing.passengers import passenger_hours
from psiweb.pages.comparing.topic import Content, ViewedSides
from services.comparisons.sides import asked_differences
from solver.analysis.comparison import Comparison, Filter, compare
from solver.analysis.plan import Plan, legs
from solver.plots.corridor import Corridor, corridor_named, default_corridors
from solver.plots.diagram import Diagram, diagram_of
from solver.plots.figure import diagram_figure
from solver.plots.overlay import first_difference, overlaid, overlay_figure
from solver.reports.changes import asked_table, gain_tables, key_figures, loss_tables
from solver.reports.table import ReportColumn, ReportTable, Unit
from solver.text.message import paragraph, phrase


def changes(viewed: ViewedSides) -> Content:
    frame = viewed.frame
    all_days = (
        phrase("All dates") if any(side.scenario.calendar.is_dated for side in viewed.sides) else phrase("Whole week")
    )
    choices = viewed.choices(
        days=one_of(phrase("Days"), [("", all_days), ("one", phrase("{day} only", day=frame.day_name))]),
        **viewed.filters(),
        moved_over=MinutesField(phrase("Moved over, min"), 0, most=1440),
    )
    only = Filter(
        day=frame.day if choices.value("days") else None,
        line=choices.value("line"),
        operator=choices.value("operator"),
        moved_over_s=choices.value("moved_over"),
    )
    scope = viewed.scope(
        choices, phrase("moved over {least:minutes}", least=only.moved_over_s) if only.moved_over_s else ""
    )
    content = Content(choices=choices, scope=scope if only.day else [all_days, *scope[1:]], remark=_remark(viewed))
    if not all(side.has_timetable for side in viewed.sides):
        content.blocks.append(_asked(viewed, only))
        return content
    comparison = compare(viewed.plans[0], viewed.plans[1], only)
    figures = key_figures(comparison, [side.objective for side in viewed.sides], only)
    content.blocks += passenger_hours(viewed)
    content.blocks += _gave_way(viewed)
    content.blocks += [*loss_tables(comparison), figures, _asked(viewed, only), *gain_tables(comparison)]
    content.printed = lambda: _printed(viewed, comparison, viewed.chosen_runs(choices))
    return content


def _gave_way(viewed: ViewedSides) -> list[ReportTable]:
    """Tells which of the lost and added trains were asked for on both sides."""
    dropped = [{run.id: run for run in side.view.dropped} if side.view else {} for side in viewed.sides]

    def fate(run: str, side: int) -> str:
        if run in dropped[side]:
            return phrase("gave way")
        return phrase("in the timetable") if run in viewed.sides[side].scenario.runs else phrase("not asked for")

    runs = (dropped[0] | dropped[1]).values()
    columns = [
        *map(ReportColumn, (phrase("Line"), phrase("Run"))),
        ReportColumn(phrase("Trains"), Unit.NUMBER),
        *map(ReportColumn, (phrase("Before"), phrase("After"))),
    ]
    rows = [(run.line or run.id, run.id, len(run.repetitions), fate(run.id, 0), fate(run.id, 1)) for run in runs]
    return [ReportTable(title=phrase("Runs that gave way"), columns=columns, rows=rows, keys=2)] if rows else []


def _asked(viewed: ViewedSides, only: Filter) -> ReportTable:
    """The network concerns every line, so no filter hides it."""
    plans = [Plan(side.scenario, dict.fromkeys(side.scenario.runs, ())) for side in viewed.sides]
    runs = {run for plan in plans for run in plan.choose(only.line, only.operator)}
    return asked_table(one for one in asked_differences(*viewed.sides) if not one.runs or runs.intersection(one.runs))


def _remark(viewed: ViewedSides) -> str:
    remarks = []
    for side in viewed.sides:
        if not side.has_timetable:
            remarks.append(
                phrase(
                    "Version {number} has no timetable, so only what was asked can be compared.",
                    number=side.version.number,
                )
            )
        elif side.given and side.given.violations:
            remarks.append(
                phrase(
                    "The times given for version {number} break a rule 1 time.",
                    "The times given for version {number} break a rule {count} times.",
                    number=side.version.number,
                    count=len(side.given.violations),
                )
            )
    return paragraph(*dict.fromkeys(remarks))


def diagrams(viewed: ViewedSides) -> Content:
    corridors = _corridors(viewed, compare(viewed.plans[0], viewed.plans[1], Filter(day=viewed.frame.day)))
    choices = viewed.choices(
        corridor=one_of(
            phrase("Corridor"), [(run, label) for run, (_, label) in corridors.items()], next(iter(corridors), "")
        ),
        layout=one_of(phrase("Show"), [("", phrase("Side by side")), ("overlay", phrase("Overlaid"))]),
        axes=one_of(
            phrase("Time runs"),
            [("", phrase("Down", context="time runs")), ("swapped", phrase("Across", context="time runs"))],
        ),
        **viewed.filters(),
    )
    if not corridors:
        return Content(choices=choices, remark=phrase("Neither has any trains."))
    before, after = _drawn(viewed, corridors[choices.value("corridor")][0], viewed.chosen_runs(choices))
    swapped, view = bool(choices.value("axes")), first_difference(before, after)
    if choices.value("layout"):
        figures = [(phrase("After, over before in grey"), overlay_figure(before, after, swapped=swapped, view=view))]
    else:
        sides = (phrase("Before"), before), (phrase("After"), after)
        figures = [(label, diagram_figure(drawn, swapped=swapped, view=view)) for label, drawn in sides]
    return Content(
        choices=choices, figures=figures, scope=viewed.scope(choices), printed=lambda: overlaid(before, after)
    )


def _corridors(viewed: ViewedSides, comparison: Comparison) -> dict[str, tuple[Corridor, str]]:
    """By their keys, those that the changed trains fill most densely first."""
    changed = [train.working.run for train in (*comparison.removed, *comparison.added)]
    ways = [set(map(frozenset, legs(run))) for run in (*changed, *(pair.after.run for pair in comparison.moved))]
    wanted = viewed.frame.request.GET.get("corridor", "")
    traffic = Counter(pair for way in ways for pair in way)
    found: dict[str, tuple[int, Corridor]] = {}

    def density(corridor: Corridor) -> float:
        lengths = {frozenset((a.node, b.node)): b.position - a.position for a, b in pairwise(corridor.stations)}
        return sum(traffic[pair] * length for pair, length in lengths.items()) / (sum(lengths.values()) or 1)

    for scenario in (side.scenario for side in reversed(viewed.sides)):
        for corridor in filter(None, (corridor_named(scenario, wanted), *default_corridors(scenario))):
            pairs = {frozenset((leg.start.node, leg.end.node)) for leg in corridor.legs}
            if not any({other.stations, other.stations[::-1]} & {corridor.stations} for _, other in found.values()):
                found.setdefault(corridor.key, (sum(not pairs.isdisjoint(way) for way in ways), corridor))
    return {
        run: (
            corridor,
            phrase(
                "{corridor} · 1 train changed",
                "{corridor} · {count} trains changed",
                corridor=corridor.name,
                count=count,
            )
            if count
            else corridor.name,
        )
        for run, (count, corridor) in sorted(found.items(), key=lambda entry: -density(entry[1][1]))
    }


def _drawn(viewed: ViewedSides, corridor: Corridor, runs: list[set[str]]) -> list[Diagram]:
    return [
        diagram_of(plan.scenario, plan.only(chosen).trains.values(), corridor, viewed.frame.day)
        for plan, chosen in zip(viewed.plans, runs, strict=True)
    ]


def _printed(viewed: ViewedSides, comparison: Comparison, runs: list[set[str]]) -> Diagram | None:
    """Two hours of the corridor that changed most. The whole day is the Diagrams topic's download."""
    if not (comparison.removed or comparison.added or comparison.moved):
        return None
    corridor, _ = next(iter(_corridors(viewed, comparison).values()))
    before, after = _drawn(viewed, corridor, runs)
    window = first_difference(before, after)
    return overlaid(before, after, window) if window else None
