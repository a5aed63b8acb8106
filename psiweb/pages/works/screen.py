"""The Works page."""

from collections import Counter
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.http import HttpResponse

from psiweb.pages.frame import Frame, scenario_page
from services.jobs.selectors import missing_parts
from services.scenarios.parsing import ParsedScenario
from services.solves.selectors import plan_of, published_solves
from services.teams.models import Role
from services.works.models import WorksPlan
from services.works.selectors import (
    Standing,
    changes_for,
    offered_plan,
    offers_for,
    plan_for_member,
    possessions_for,
    published_plan,
    works_of,
)
from solver.editing.routing import station_labels
from solver.model.clock import LAST_S, format_duration, short_clock
from solver.model.days import Days
from solver.model.solution import Solution
from solver.model.timetable import TrainKey
from solver.model.works import Possession, Treatment
from solver.reports.works import by_days
from solver.text.message import phrase
from solver.text.names import section_name, stretch_name
from solver.text.works import TREATMENTS, hours, restriction
from solver.works.changes import Change
from solver.works.hits import overruled_train
from solver.works.possessions import surroundings

DECISIONS = {
    Treatment.KEEP: phrase("Keep its times"),
    Treatment.RETIME: phrase("Retime"),
    Treatment.DIVERT: phrase("Divert"),
    Treatment.TURN_SHORT: phrase("Turn short"),
    Treatment.CANCEL: phrase("Cancel", context="train"),
}
_TONES = {Treatment.RETIME: "info", Treatment.DIVERT: "warn", Treatment.TURN_SHORT: "warn", Treatment.CANCEL: "bad"}
_DIAGRAM_S = 3 * 3600


class PossessionRow(NamedTuple):
    possession: Possession
    stretch: str
    restriction: str
    hours: str
    stations: list[str]
    crossing: str
    """Both as the form takes them."""
    trains: int | None
    """How many it catches."""


class ChangeRow(NamedTuple):
    change: Change
    label: str
    tone: str
    possession: str
    """Which one holds a decision on the train, or would."""
    decision: Treatment | None


class DayGroup(NamedTuple):
    days: Days
    title: str
    rows: list[ChangeRow]
    """The trains that keep their times come last."""
    diagram: str


@scenario_page
def works(frame: Frame) -> HttpResponse:
    context = _for_planners(frame) if frame.plans else _for_members(frame)
    return frame.render("works/works.html", context | {"decisions": DECISIONS})


def _for_planners(frame: Frame) -> dict[str, Any]:
    assert frame.offer is not None
    state = works_of(user=frame.user, scenario=frame.scenario)
    # While a new plan is made, the last one stays on show.
    shown = state.plan if state.plan is None or state.plan.outcome_id else _last_finished(state.plan)
    is_current = state.standing is Standing.PLANNED and shown == state.plan
    out = published_solves(frame.scenario).select_related("version").defer("version__document").first()
    published = published_plan(frame.scenario)
    return _about(frame, shown, frame.offer, list(frame.offer.possessions)) | {
        "standing": str(state.standing),
        "job": state.plan if state.standing is Standing.PLANNED else None,
        "no_worker": bool(state.plan and state.plan.state == "queued" and "worker" in missing_parts()),
        "base": state.base,
        "parallel": _parallel_sections(frame.offer),
        "is_current": is_current,
        "published": out,
        "is_published": bool(shown and shown == published),
        "publishes_works": published is not None,
        "has_operators": frame.scenario.team.memberships.filter(role=Role.OPERATOR).exists(),
    }


def _for_members(frame: Frame) -> dict[str, Any]:
    if (plan := plan_for_member(user=frame.user, scenario=frame.scenario)) is None:
        return {}
    return _about(frame, plan, plan.asked, possessions_for(user=frame.user, plan=plan)) | {"is_current": True}


def _parallel_sections(scenario: ParsedScenario) -> list[tuple[str, str]]:
    """The id and the name of each section that another runs beside."""
    ends = {section.id: frozenset((section.a, section.b)) for section in scenario.sections.values()}
    count = Counter(ends.values())
    return [(id_, section_name(scenario, id_)) for id_, pair in ends.items() if count[pair] > 1]


def _last_finished(plan: WorksPlan) -> WorksPlan | None:
    return plan.scenario.works_plans.exclude(outcome=None).first()


def _about(
    frame: Frame, plan: WorksPlan | None, scenario: ParsedScenario, possessions: list[Possession]
) -> dict[str, Any]:
    changes = changes_for(user=frame.user, plan=plan) if plan else []
    labels = station_labels(scenario)
    planned = {one.id for one in plan.asked.possessions} if plan and frame.plans else set()
    rows = [
        PossessionRow(
            one,
            stretch_name(scenario, one.stations),
            restriction(one),
            hours(one),
            [labels[station] for station in one.stations],
            "" if one.crossing_s is None else format_duration(one.crossing_s),
            len({(c.run, c.repetition) for c in changes if one.id in c.caught_by}) if one.id in planned else None,
        )
        for one in possessions
    ]
    if plan is None:
        return {"possessions": rows}
    counts = Counter(treatment for *_, treatment in {(one.run, one.repetition, one.treatment) for one in changes})
    is_offered = offered_plan(frame.scenario) == plan
    return {
        "possessions": rows,
        "plan": plan,
        "is_visible": frame.plans or bool(plan.outcome and plan.outcome.published_at),
        "counts": [(TREATMENTS[one], counts[one]) for one in Treatment if counts[one]],
        "groups": _groups(frame, plan, changes, possessions),
        "is_offered": is_offered,
        "offers": list(offers_for(user=frame.user, plan=plan)) if is_offered else [],
    }


def _groups(frame: Frame, plan: WorksPlan, changes: list[Change], possessions: list[Possession]) -> list[DayGroup]:
    decided = _decided(plan, possessions) if frame.plans else {}
    names = [one.id for one in possessions]

    def row(change: Change) -> ChangeRow:
        own = [name for name in change.possessions if name in names]
        held = ((name, decided.get((name, (change.run, change.repetition)))) for name in own)
        name, decision = next((one for one in held if one[1]), (own[0] if own else "", None))
        return ChangeRow(change, TREATMENTS[change.treatment], _TONES.get(change.treatment, ""), name, decision)

    groups = by_days(plan.asked.calendar, sorted(changes, key=lambda one: not (one.is_change or one.decision)))
    return [
        DayGroup(one.days, one.title, list(map(row, one.changes)), _diagram_url(frame, plan, *one)) for one in groups
    ]


def _decided(plan: WorksPlan, possessions: list[Possession]) -> dict[tuple[str, TrainKey | None], Treatment]:
    """As the working copy has them, which may be ahead of the plan."""
    overrules = [(one.id, overrule) for one in possessions for overrule in one.overrules]
    base = Solution.of(plan_of(plan.base).times) if overrules else Solution()
    return {(name, overruled_train(plan.asked, base, one)): one.treatment for name, one in overrules}


def _diagram_url(frame: Frame, plan: WorksPlan, days: Days, changes: list[Change]) -> str:
    """On the first of the days, from the first changed train on, and a few stations beyond the works."""
    scenario = plan.asked
    near = (one for seen in (days, days.day_before()) for one in scenario.possessions if one.days & seen)
    way = surroundings(scenario, next(near, scenario.possessions[0]))
    start_s = changes[0].departure_s // 3600 * 3600
    window = {"from": short_clock(start_s), "to": short_clock(min(start_s + _DIAGRAM_S, LAST_S // 60 * 60))}
    page = frame.url("pages:diagram", solve=plan.outcome_id, day=days.first, corridor=None, via=None, **window)
    return f"{page}&{urlencode({'via': way}, doseq=True)}"
