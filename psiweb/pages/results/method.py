"""The Method page: the paper's four steps, on the working copy."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.urls import path

from psiweb.in_worker import is_in_worker
from psiweb.pages.by_worker import render_by_worker
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.corridors import corridor_choices, corridor_query, remembering
from psiweb.pages.results.method_tables import candidate_rows, class_rows, slot_rows
from services.solves.outdated import ask_the_same
from services.teams.rules import SEE_PLANS, require
from solver.diagnose.contradictions import conflict_of_contradiction
from solver.engine.dropping.slots import certain_slots
from solver.engine.periodic.assumptions import Assumptions, Failure
from solver.engine.periodic.day import DaySurvey, survey_day
from solver.engine.periodic.overlaps import Case, false_case, real_cases, real_overlap
from solver.engine.periodic.period import advice, choose_period, parse_period, period_name
from solver.engine.periodic.projection import Projection
from solver.engine.propagate import Contradiction
from solver.engine.provisional import slots_by_run
from solver.model.clock import DAY_S, to_minutes
from solver.model.errors import BadInputError
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.plots.corridor import Corridor
from solver.plots.method import Folding, overlap_figure, slot_figure
from solver.text.faults import fault_in_words
from solver.text.message import phrase, value_phrase
from solver.text.words import minutes

_FAILURES_A_PAGE = 8
_SHORTEST_DRAWN_S = 60
_MOST_CALLS, _MOST_PAIRS = 30_000, 100_000
"""Beyond either, a worker draws the page."""


class Failures(NamedTuple):
    """One page of an assumption's failures, each with its number from 1."""

    total: int
    shown: list[tuple[int, Failure]]
    earlier: int
    later: int


@scenario_page
def method(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    page, offer = "scenarios/method.html", frame.offer
    if not (offer and offer.train_count):
        return frame.render(page)

    def work_out() -> dict[str, Any]:
        try:
            return _context(frame, offer.with_trains_only())
        except BadInputError as error:
            return {"obstacles": list(map(fault_in_words, error.faults))}

    if not (is_in_worker(frame.request) or _is_large(offer.with_trains_only())):
        return frame.render(page, work_out())
    shown = frame.shown and (frame.shown.pk, frame.shown.result.revision * (not frame.shown.is_active))
    seen = frame.scenario.revision, shown, corridor_query(frame, offer).urlencode()
    return render_by_worker(frame, page, "scenarios/method/steps.html", work_out, seen=seen)


def _is_large(scenario: Scenario) -> bool:
    """The work grows with the pairs of trains that may meet, so with the square of those whose slots are wide."""
    if scenario.call_count > _MOST_CALLS:
        return True
    trains, span_s, slots = Counter[str](), Counter[str](), slots_by_run(scenario)
    for name, own in slots.items():
        run = scenario.runs[name]
        for stop, entry, exit_ in zip(run.stops[1:], own[::2], own[1::2], strict=True):
            trains[stop.section] += len(run.repetitions)
            span_s[stop.section] += len(run.repetitions) * (exit_.high - entry.low)
    return sum(trains[section] * span_s[section] for section in trains) / DAY_S > _MOST_PAIRS


def _context(frame: Frame, scenario: Scenario) -> dict[str, Any]:
    events, slots = certain_slots(scenario)
    if isinstance(slots, Contradiction):
        return {"obstacles": conflict_of_contradiction(events, slots).reasons}
    if not events.runs:
        return {}
    scenario = events.scenario
    day, query = survey_day(events, slots), corridor_query(frame, scenario)
    period_s, period_fault = _period(day, query.get("period", ""))
    assumptions, name = Assumptions(day, period_s), period_name(day, period_s)
    corridor, corridors, corridor_fault = corridor_choices(scenario, query)
    runs = _runs_on(scenario, corridor)
    run = runs.get(query.get("run", "")) or runs.get(corridor.run or "") or next(iter(runs.values()), None)
    if run is None:
        corridor, corridor_fault = (
            next(each for each, _ in corridors if _runs_on(scenario, each)),
            phrase("no train runs there"),
        )
        runs = _runs_on(scenario, corridor)
        run = runs.get(corridor.run or "") or next(iter(runs.values()))
    text = query.get("failure", "")
    chosen = int(text) if text.isdecimal() and len(text) < 10 else 0
    context = {
        **remembering(frame, query),
        "corridor": corridor,
        "corridors": corridors,
        "corridor_fault": corridor_fault,
        "runs": runs,
        "run": run,
        "lines": {each.line or each.id: each for each in runs.values()}.values(),
        "period": name,
        "period_fault": period_fault,
        "period_option": name if name == "none" else str(to_minutes(period_s)),
        "advice": "" if assumptions.hold else advice(day),
        "candidates": candidate_rows(day, period_s),
        "slots": slot_rows(day, run),
        "slot_figure": slot_figure(day, run),
        "chosen_failure": chosen,
    }
    if len(assumptions.too_wide):
        return context | {"too_wide": _page(len(assumptions.too_wide), assumptions.failures_of_first(), chosen)}
    context["mixed"] = _page(len(assumptions.mixed.stretch), assumptions.failures_of_second(), chosen)
    if period_s < _SHORTEST_DRAWN_S:
        return context
    folding = Folding(projection=Projection(day, period_s), corridor=corridor, day=frame.day, run=run)
    return context | _folded(folding) | _overlaps(folding, assumptions, chosen) | _timetable(frame, scenario, folding)


def _period(day: DaySurvey, text: str) -> tuple[int, str]:
    try:
        return choose_period(day, parse_period(text) if text.strip() else None), ""
    except BadInputError as error:
        return choose_period(day, None), error.faults[0].cause


def _runs_on(scenario: Scenario, corridor: Corridor) -> dict[str, Run]:
    sections = _sections(corridor)
    return {run.id: run for run in scenario.runs.values() if any(stop.section in sections for stop in run.stops)}


def _sections(corridor: Corridor) -> set[str]:
    return {section.id for leg in corridor.legs for section in leg.sections}


def _page(total: int, failures: Iterator[Failure], chosen: int) -> Failures:
    start = (min(max(chosen, 1), total or 1) - 1) // _FAILURES_A_PAGE * _FAILURES_A_PAGE
    end = start + _FAILURES_A_PAGE
    shown = list(enumerate(islice(failures, start, end), start + 1))
    return Failures(total, shown, max(start - _FAILURES_A_PAGE + 1, 0), end + 1 if end < total else 0)


def _folded(folding: Folding) -> dict[str, Any]:
    return {
        "projection": folding.projection,
        "classes": class_rows(folding.projection, folding.run),
        "day_slots": folding.slots_of_day(),
        "period_slots": folding.slots_of_period(),
    }


def _overlaps(folding: Folding, assumptions: Assumptions, chosen: int) -> dict[str, Any]:
    sections = _sections(folding.corridor)
    real, mixed = real_cases(assumptions, sections, folding.run.id)
    if 1 <= chosen <= len(assumptions.mixed.stretch):
        mixed = Case(mixed.count, real_overlap(assumptions, *(int(column[chosen - 1]) for column in assumptions.mixed)))
    cases = {"real": real, "false": false_case(folding.projection, sections, folding.run.id), "both": mixed}
    return {name: _card(assumptions, case) for name, case in cases.items()}


def _card(assumptions: Assumptions, case: Case) -> dict[str, Any]:
    if case.example is None:
        return {"count": case.count}
    folded = _folded_from(case.example.other.id, case.example.folded_by_s(assumptions.period_s))
    figure = overlap_figure(assumptions.day, case.example)
    return {"count": case.count, "example": case.example, "folded": folded, "figure": figure}


def _folded_from(run: str, moved_s: int | None) -> str:
    if moved_s is None:
        return phrase("{run}, folded here", run=run)
    if moved_s == 0:
        return phrase("{run}, folded here from other days", run=run)
    apart = f"{abs(moved_s) // 3600} h" if moved_s % 3600 == 0 else value_phrase(minutes(abs(moved_s)))
    if moved_s > 0:
        return phrase("{run}, folded here from {apart} later", run=run, apart=apart)
    return phrase("{run}, folded here from {apart} earlier", run=run, apart=apart)


def _timetable(frame: Frame, scenario: Scenario, folding: Folding) -> dict[str, Any]:
    """Any timetable of this very offer folds, by whichever method it was found."""
    if frame.view is None or frame.view.solution is None or not ask_the_same(frame.view.scenario, scenario):
        return {}
    times = frame.view.solution
    return {"period_trains": folding.timetable_of_period(times), "day_trains": folding.timetable_of_day(times)}


urlpatterns = [path("scenarios/<int:pk>/method/", method, name="method")]
