"""Names and amounts that sentences of several subjects hold."""

from collections.abc import Iterable
from functools import reduce

from solver.model.runs import Run, stop_of_event
from solver.model.scenario import Scenario
from solver.text.message import Template, phrase, template

TRAINS = template("amount.trains", "1 train", "{count:number} trains")
RUNS = template("amount.runs", "1 run", "{count:number} runs")
CONNECTIONS = template("amount.connections", "1 connection", "{count:number} connections")
STATIONS = template("amount.stations", "1 station", "{count:number} stations")
SECTIONS = template("amount.sections", "1 section", "{count:number} sections")
TRACKS = template("amount.tracks", "1 track", "{count:number} tracks")

_RHYTHMS = {1800: template("rhythm.half_hourly", "half-hourly"), 3600: template("rhythm.hourly", "hourly")}
_OTHER_RHYTHM = template("rhythm.other", "every {interval:minutes}")


def shortfall_template(id_: str, arithmetic: str) -> Template:
    """A sentence that ends with the time that is missing, in both its numbers."""
    one, several = (f"{arithmetic}: {{missing:minutes}} {verb} missing." for verb in ("is", "are"))
    return template(id_, one, several, counted="missing")


def event_templates(id_: str, english: str) -> tuple[Template, Template]:
    """With `<verb>` as "leaves" for a departure and as "reaches" for an arrival, so that `event % 2` chooses."""
    leaves, reaches = (template(f"{id_}.{verb}", english.replace("<verb>", verb)) for verb in ("leaves", "reaches"))
    return leaves, reaches


def alternatives(names: Iterable[str]) -> str:
    """With "or" between all of them, since a station's name may hold a comma."""
    return reduce(lambda one, other: phrase("{one} or {other}", one=one, other=other), names)


def place_of(scenario: Scenario, run: Run, event: int) -> str:
    return scenario.nodes[run.stops[stop_of_event(event)].node].name


def rhythm(every_s: int) -> str:
    return _RHYTHMS.get(every_s, _OTHER_RHYTHM).filled_from(interval=every_s)
