"""How trains, places and links are named in sentences for a planner."""

from collections.abc import Sequence

from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.links import Link, LinkKind, Symmetry, is_tie
from solver.model.runs import Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.text.message import template
from solver.text.train_names import IN_SENTENCE

_ARRIVAL = template("name.arrival", "the arrival of {run} at {station}")
_DEPARTURE = template("name.departure", "the departure of {run} from {station}")
_TIE = template("name.tie", "the common clock-face of {source} and {target} at {station}")
_LINKS = {
    LinkKind.CONNECTION: template("name.connection", "the connection from {source} to {target} at {station}"),
    LinkKind.TURNAROUND: template("name.turnaround", "the turnaround from {source} to {target} at {station}"),
    LinkKind.COUPLING: template("name.coupling", "the coupling from {source} to {target} at {station}"),
    LinkKind.DEPENDENCY: template("name.dependency", "the dependency from {source} to {target}"),
}
_SYMMETRY = template("name.symmetry", "the symmetry of {one} and {other}")
_DAILY_MOMENT = template("name.daily_moment", "{time:clock}")
_MOMENT = template("name.moment", "{time:clock} on {days:days}")


def train_name(run: Run, train: Train) -> str:
    return IN_SENTENCE.of(run, train.repetition, train.time_of(0))


def section_name(scenario: Scenario, section_id: str) -> str:
    section = scenario.sections[section_id]
    return f"{scenario.nodes[section.a].name}–{scenario.nodes[section.b].name}"


def event_name(scenario: Scenario, run: Run, event: int) -> str:
    place = scenario.nodes[run.stops[stop_of_event(event)].node].name
    return (_ARRIVAL if event % 2 else _DEPARTURE)(run=run.id, station=place)


def link_name(scenario: Scenario, link: Link) -> str:
    station = scenario.nodes[link.source.node].name
    return (_TIE if is_tie(link) else _LINKS[link.kind]).filled_from(
        source=link.source.run, target=link.target.run, station=station
    )


def symmetry_name(symmetry: Symmetry) -> str:
    return _SYMMETRY(one=symmetry.one, other=symmetry.other)


def symmetry_minute(minute_s: int) -> str:
    """`:00`, or `:58½`."""
    minutes, seconds = divmod(minute_s % 3600, 60)
    return f":{minutes:02}" + {0: "", 30: "½"}.get(seconds, f":{seconds:02}")


def moment(time_s: int, days: Days) -> str:
    """`07:48`, or `07:48 on Sat, Sun`. A time before 00:00 is told as that of the evening before."""
    if time_s < 0:
        time_s, days = time_s + DAY_S, days.day_before()
    return _DAILY_MOMENT(time=time_s) if days.is_every_day else _MOMENT(time=time_s, days=days)


def stretch_name(scenario: Scenario, stations: Sequence[str]) -> str:
    return "–".join(scenario.nodes[station].name[:200] for station in (stations[0], stations[-1]))
