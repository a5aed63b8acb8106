"""What a timetable offers passengers, and what it takes in vehicles and track."""

from itertools import repeat

from psiweb.pages.comparing.fields import ClockField, MinutesField, least_turn_field, one_of
from psiweb.pages.comparing.topic import Content, ViewedSides, together
from services.comparisons.studies import StudyRequest, matrices_of
from solver.analysis.journeys import Travel, journeys, served_stations, travel_times
from solver.analysis.plan import Plan
from solver.analysis.transfers import LONGEST_WAIT_S
from solver.model.runs import Range
from solver.reports import day_figures, tracks
from solver.reports.travel import MEASURES, changed_pairs, journey_table, summary_table, travel_grid
from solver.text.message import joined, paragraph, phrase
from solver.text.words import clock_range

STATIONS_WITHOUT_WORKER = 200
MOST_STATIONS = 1000


def travel(viewed: ViewedSides) -> Content:
    served, usual = served_stations(*viewed.plans), Travel()
    ends = [("", phrase("Choose")), *viewed.stations(served)]
    choices = viewed.choices(
        start=ClockField(phrase("Leaving from"), "07:00"),
        end=ClockField(phrase("Until"), "09:00"),
        penalty=MinutesField(phrase("Per transfer, min"), usual.penalty_s, most=120),
        measure=one_of(phrase("Show"), list(MEASURES.items()), "fastest"),
        **viewed.filters(),
        origin=one_of(phrase("Journey from"), ends),
        destination=one_of(phrase("To"), ends),
    )
    window = Range(choices.value("start"), max(choices.value("start"), choices.value("end")))
    if choices.value("end") < window.low and "end" not in choices.errors:
        choices.add_error("end", phrase("That is before the start; after midnight, write 24:30."))
    chosen = Travel(day=viewed.frame.day, window=window, penalty_s=choices.value("penalty"))
    scope = viewed.scope(choices, clock_range(window), phrase("{penalty:minutes} a transfer", penalty=chosen.penalty_s))
    content = Content(choices=choices, scope=scope)
    if (origin := choices.value("origin")) and (destination := choices.value("destination")):
        title: str = f"{viewed.place(origin)} → {viewed.place(destination)}"
        sides = phrase("before", context="of two timetables"), phrase("after", context="of two timetables")
        titles = [joined(", ", [title, side]) for side in sides] if len(viewed.plans) > 1 else [title]
        for plan, own in zip(viewed.plans, titles, strict=True):
            content.blocks.append(journey_table(own, plan, journeys(plan, chosen, origin, destination)))

    stations = served_stations(*map(_running, viewed.plans, viewed.chosen_runs(choices), repeat(chosen)))
    if not 2 <= len(stations) <= MOST_STATIONS:
        content.remark = phrase(
            "The heat map takes 2 to {most:number} stations with passenger trains, not {stations:number}.",
            most=MOST_STATIONS,
            stations=len(stations),
        )
        if stations:
            content.remark = paragraph(content.remark, phrase("Choose a line or an operator."))
        return content
    if len(stations) <= STATIONS_WITHOUT_WORKER:
        matrices = [travel_times(plan, chosen, stations) for plan in viewed.plans]
    elif study := viewed.answer(question := StudyRequest.travel_times(viewed.sides, chosen, stations)):
        matrices = matrices_of(study)
    else:
        content.awaited = question
        return content
    names, measure = list(map(viewed.place, stations)), choices.value("measure")
    content.blocks += summary_table(matrices), travel_grid(matrices, names, measure)
    if len(matrices) == 2:
        content.blocks.append(changed_pairs(matrices[0], matrices[1], names, measure))
    return content


def _running(plan: Plan, runs: set[str], travel: Travel) -> Plan:
    return plan.only(runs & {working.run.id for working in plan.workings_around(travel.day, travel.window.high)})


def connections(viewed: ViewedSides) -> Content:
    choices = viewed.choices(
        station=one_of(phrase("Station"), [("", phrase("All")), *viewed.stations(served_stations(*viewed.plans))]),
        **viewed.filters(),
        wait=MinutesField(phrase("Longest wait, min"), LONGEST_WAIT_S, most=60),
    )
    station, wait_s = choices.value("station"), choices.value("wait")
    tables = (
        day_figures.transfer_tables(plan, viewed.frame.day, runs, station, wait_s)
        for plan, runs in zip(viewed.plans, viewed.chosen_runs(choices), strict=True)
    )
    return Content(
        choices=choices, blocks=together(tables), scope=viewed.scope(choices, station and viewed.place(station))
    )


def lines(viewed: ViewedSides) -> Content:
    choices = viewed.choices(**viewed.filters())
    sides = zip(viewed.plans, viewed.chosen_runs(choices), strict=True)
    tables = (day_figures.line_tables(plan, viewed.frame.day, runs) for plan, runs in sides)
    return Content(choices=choices, blocks=together(tables), scope=viewed.scope(choices))


def vehicles(viewed: ViewedSides) -> Content:
    choices = viewed.choices(**viewed.filters(), turn=least_turn_field())
    sides = zip(viewed.plans, viewed.chosen_runs(choices), strict=True)
    tables = (day_figures.fleet_tables(plan, viewed.frame.day, runs, choices.value("turn")) for plan, runs in sides)
    views = "vehicles/views.html" if len(viewed.sides) == 1 else ""
    return Content(choices=choices, blocks=together(tables), scope=viewed.scope(choices), further_views=views)


def sections(viewed: ViewedSides) -> Content:
    choices = viewed.choices(**viewed.filters())
    day, runs = viewed.frame.day, viewed.chosen_runs(choices)
    tables = (tracks.load_tables(plan, day, chosen) for plan, chosen in zip(viewed.plans, runs, strict=True))
    blocks = [tracks.load_grid(viewed.plans, day, runs), *together(tables)]
    return Content(choices=choices, blocks=blocks, scope=viewed.scope(choices))
