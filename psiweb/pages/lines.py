"""A scenario's runs by line, and one run's stops and links."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from solver.clock import format_duration, short_clock
from solver.days import Days
from solver.rollout import train_of
from solver.scenario import Link, Run, Scenario
from solver.tables import runs_by_line


@scenario_page
def lines(frame: Frame) -> HttpResponse:
    if (offer := frame.offer) is None:
        return frame.render("scenarios/unpublished.html")
    by_line = runs_by_line(offer)
    first = next((runs[0] for runs in by_line.values()), None)
    run = offer.runs.get(frame.request.GET.get("run", ""), first)
    context: dict[str, Any] = {"lines": [[_entry(offer, run) for run in runs] for runs in by_line.values()]}
    return frame.render("scenarios/lines.html", context | (_details(frame, offer, run) if run else {}))


def _entry(offer: Scenario, run: Run) -> dict[str, Any]:
    days = 0
    for own in run.train_days:
        days |= own
    return {
        "run": run,
        "way": f"{offer.nodes[run.stops[0].node].name} → {offer.nodes[run.stops[-1].node].name}",
        "pattern": f"every {format_duration(run.every_s)} min" if run.repeat > 1 else "once",
        "days": days,
    }


def _details(frame: Frame, offer: Scenario, run: Run) -> dict[str, Any]:
    # A timetable's times are shown only beside the very run that they were solved for.
    view = frame.view
    times = view.times.get(run.id) if view and view.times and view.scenario.runs.get(run.id) == run else None
    calls = train_of(run, 1, times).calls if times else [None] * len(run.stops)
    entry = _entry(offer, run)
    exceptions: dict[Days, list[str]] = defaultdict(list)
    for repetition, days in enumerate(run.train_days, 1):
        if days != entry["days"]:
            exceptions[days].append(_train(run, repetition, times[0] if times else None))
    return {
        "chosen": entry,
        "numbers": run.first_number is not None and dict.fromkeys((run.first_number, run.number(run.repeat))),
        "stops": [(stop, offer.nodes[stop.node], call) for stop, call in zip(run.stops, calls, strict=True)],
        "solved": times is not None,
        "has_wishes": any(stop.wanted for stop in run.stops),
        "exceptions": dict(exceptions),
        "links": [_link(offer, link) for link in offer.links if run.id in (link.source.run, link.target.run)],
    }


def _train(run: Run, repetition: int, start_s: int | None) -> str:
    """By its number or its time; before it has a time, by its first slot."""
    if (number := run.number(repetition)) is not None:
        return f"no. {number}"
    shift_s = run.shift_s(repetition)
    if start_s is not None:
        return f"the {short_clock(start_s + shift_s)}"
    if slot := next(filter(None, (stop.arrival or stop.departure for stop in run.stops)), None):
        return f"the train of {short_clock(slot.low + shift_s)}–{short_clock(slot.high + shift_s)}"
    return f"the train {short_clock(shift_s)} after the first" if shift_s else "the first train"


def _link(offer: Scenario, link: Link) -> dict[str, Any]:
    occurrences = list(offer.occurrences(link))
    return {
        "link": link,
        "place": " → ".join(dict.fromkeys(offer.nodes[end.node].name for end in (link.source, link.target))),
        "count": len(occurrences),
        "holding": sum(not occurrence.lapsed for occurrence in occurrences),
    }


urlpatterns = [path("scenarios/<int:pk>/lines/", lines, name="lines")]
