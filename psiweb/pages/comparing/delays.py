"""The tabs on delays: how one late train spreads, and how random delays do."""

from collections import defaultdict

from psiweb.pages.comparing.fields import MinutesField, one_of, whole_number
from psiweb.pages.comparing.topic import Content, ViewedSides, in_order, together
from services.comparisons.studies import StudyRequest, robustness_of
from solver.analysis.delays import HOLD_S, Disturbance, Spread, delay_one
from solver.analysis.matching import match_trains
from solver.analysis.plan import Plan, Working
from solver.model.days import Day
from solver.model.runs import Range, departure_event
from solver.plots.corridor import corridor_of_run
from solver.plots.diagram import diagram_of
from solver.plots.overlay import overlaid, overlay_figure
from solver.reports.robustness import robustness_tables, spread_summary, spread_tables
from solver.text.message import phrase, said
from solver.text.words import named_time

MOST_TRIALS = 1000
_MORNING_S = 7 * 3600


def one_delay(viewed: ViewedSides) -> Content:
    day, plan = viewed.frame.day, viewed.plans[-1]
    trains = {
        _value(working): working
        for working in sorted(plan.workings(plan.scenario.calendar.of(day)), key=lambda w: w.times[0])
    }
    if not trains:
        return Content(choices=viewed.choices(), remark=phrase("No train runs on {day}.", day=viewed.frame.day_name))
    usual = min(trains, key=lambda value: trains[value].times[0] < _MORNING_S)
    train = trains.get(viewed.frame.request.GET.get("train", ""), trains[usual])
    stops = [(str(k), plan.place(stop.node)) for k, stop in enumerate(train.run.stops[:-1])]
    choices = viewed.choices(
        train=one_of(phrase("Train"), _by_line(plan, trains), usual),
        at=one_of(phrase("Leaves"), stops, "0"),
        delay=MinutesField(phrase("Late by, min"), 300, least=1, most=240),
        hold=MinutesField(phrase("Connections wait, min"), HOLD_S, most=240),
    )
    choices.fields["train"].widget.attrs["data-resets"] = "at from to"
    stop, delay_s, hold_s = int(choices.value("at")), choices.value("delay"), choices.value("hold")
    scope = [
        viewed.frame.day_name,
        phrase(
            "{train} leaves {station} {delay:minutes} late",
            train=plan.train_name(train.key),
            station=stops[stop][1],
            delay=delay_s,
        ),
    ]
    content = Content(choices=choices, scope=scope)
    spread = delay_one(plan, day, train.key, delay_s, departure_event(stop), hold_s)
    if len(viewed.plans) == 2 and (earlier := _counterpart(viewed, train, stop)):
        before = delay_one(viewed.plans[0], day, earlier[0].key, delay_s, departure_event(earlier[1]), hold_s)
        content.blocks += together([[spread_summary(before)], [spread_summary(spread)]])
        content.blocks += (
            *spread_tables(plan, spread, phrase("after", context="of two timetables")),
            *spread_tables(viewed.plans[0], before, phrase("before", context="of two timetables")),
        )
    else:
        content.blocks += spread_summary(spread), *spread_tables(plan, spread)
        content.remark = phrase("Only the timetable after has this train here.") if len(viewed.plans) == 2 else ""
    _draw(content, plan, day, spread)
    return content


def _value(working: Working) -> str:
    return f"{working.repetition}:{working.run.id}"


def _by_line(plan: Plan, trains: dict[str, Working]) -> list[tuple[str, list[tuple[str, str]]]]:
    lines = defaultdict(list)
    for value, working in trains.items():
        line, number = plan.line(working.run), working.run.number(working.repetition)
        label = f"{said(line)} {named_time(working.times[0])} {said(plan.route(working.run))}"
        lines[line].append(
            (value, label if number is None else phrase("{train}, no. {number}", train=label, number=number))
        )
    return [(line, lines[line]) for line in in_order(lines)]


def _counterpart(viewed: ViewedSides, train: Working, stop: int) -> tuple[Working, int] | None:
    """The same train before, and its departure from the same node that is nearest in time."""
    node, time_s = train.run.stops[stop].node, train.times[departure_event(stop)]
    found = [
        (pair.before, k)
        for pair in match_trains(
            viewed.plans[0], viewed.plans[1], viewed.plans[1].scenario.calendar.of(viewed.frame.day)
        ).pairs
        if pair.after.key == train.key
        for k, other in enumerate(pair.before.run.stops[:-1])
        if other.node == node
    ]
    return min(found, key=lambda one: abs(one[0].times[departure_event(one[1])] - time_s), default=None)


def _draw(content: Content, plan: Plan, day: Day, spread: Spread) -> None:
    first = spread.trains[0]
    corridor = corridor_of_run(plan.scenario, first.working.run.id)
    start_s = max(0, first.planned_s - 600) // 600 * 600
    view = Range(start_s, start_s + 5400)
    planned, actual = (
        diagram_of(plan.scenario, trains, corridor, day)
        for trains in (plan.trains.values(), spread.actual_trains(plan))
    )
    content.figures = [
        (phrase("As they run, over the plan in grey"), overlay_figure(planned, actual, swapped=False, view=view))
    ]
    content.printed = lambda: overlaid(planned, actual, view)


def random_delays(viewed: ViewedSides) -> Content:
    usual = Disturbance()
    choices = viewed.choices(
        share=whole_number(phrase("Trains late, %"), round(100 * usual.share), 1, 100),
        mean=MinutesField(phrase("Mean delay, min"), usual.mean_s, least=1, most=120),
        hold=MinutesField(phrase("Connections wait, min"), usual.hold_s, most=240),
        trials=whole_number(phrase("Days tried"), usual.trials, 1, MOST_TRIALS),
        seed=whole_number(phrase("Seed"), usual.seed, 0, 2**31 - 1),
        **viewed.filters(),
    )
    chosen = Disturbance(
        day=viewed.frame.day,
        share=choices.value("share") / 100,
        mean_s=choices.value("mean"),
        hold_s=choices.value("hold"),
        trials=choices.value("trials"),
        seed=choices.value("seed"),
    )
    scope = viewed.scope(
        choices,
        phrase("{percent}% late by {delay:minutes} on average", percent=choices.value("share"), delay=chosen.mean_s),
        phrase("seed {seed}", seed=chosen.seed),
    )
    question = StudyRequest.delays(viewed.sides, chosen)
    if (study := viewed.answer(question)) is None:
        return Content(choices=choices, awaited=question)
    tables = (
        robustness_tables(robustness, {plan.line(plan.scenario.runs[run]) for run in runs})
        for robustness, plan, runs in zip(robustness_of(study), viewed.plans, viewed.chosen_runs(choices), strict=True)
    )
    return Content(choices=choices, blocks=together(tables), scope=scope)
