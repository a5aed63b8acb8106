"""How trains, places and links are named in sentences for a planner."""

from solver.model.clock import DAY_S, short_clock
from solver.model.days import EVERY_DAY, Days, day_before, describe_days
from solver.model.scenario import Link, LinkKind, Run, Scenario, stop_of_event
from solver.model.timetable import Train


def train_name(run: Run, train: Train) -> str:
    """By its number, else by the time at which it starts; never by its index."""
    if (number := run.number(train.repetition)) is not None:
        return f"{run.id} no. {number}"
    return f"the {short_clock(train.time_of(0))} {run.id}"


def section_name(scenario: Scenario, section_id: str) -> str:
    section = scenario.sections[section_id]
    return f"{scenario.nodes[section.a].name}–{scenario.nodes[section.b].name}"


def event_name(scenario: Scenario, run: Run, event: int) -> str:
    place = scenario.nodes[run.stops[stop_of_event(event)].node].name
    return f"the arrival of {run.id} at {place}" if event % 2 else f"the departure of {run.id} from {place}"


def link_name(scenario: Scenario, link: Link) -> str:
    place = "" if link.kind is LinkKind.DEPENDENCY else f" at {scenario.nodes[link.source.node].name}"
    return f"the {link.kind} from {link.source.run} to {link.target.run}{place}"


def moment(time_s: int, days: Days) -> str:
    """`07:48`, or `07:48 on Sat, Sun`. A time before 00:00 is told as that of the evening before."""
    if time_s < 0:
        time_s, days = time_s + DAY_S, day_before(days)
    return short_clock(time_s) + ("" if days == EVERY_DAY else f" on {describe_days(days)}")


def sentence(text: str) -> str:
    """Begin with a capital, without touching a name that begins the text."""
    return f"T{text[1:]}." if text.startswith("the ") else f"{text}."
