"""The scenario file, `psi-scenario/1`, as docs/programmers/format.md describes it."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from solver.formats.documents import Document, read_json
from solver.formats.fields import Fields, open_document
from solver.formats.scenario.calendar import read_calendar
from solver.formats.scenario.corridors import read_corridors
from solver.formats.scenario.demand import read_demand
from solver.formats.scenario.earlier import Earlier
from solver.formats.scenario.links import read_links
from solver.formats.scenario.measures import read_measures
from solver.formats.scenario.naming import FileNaming, ScreenNaming
from solver.formats.scenario.network import network_of, read_network
from solver.formats.scenario.objects import ObjectReader
from solver.formats.scenario.runs import read_runs
from solver.formats.scenario.symmetries import read_symmetries
from solver.formats.scenario.works import read_possessions
from solver.model import limits
from solver.model.errors import BadInputError
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.plots.pens import with_line_colors
from solver.schema import ELEMENTS, SCENARIO
from solver.text.message import phrase
from solver.text.places import noun_in_words

FORMAT = "psi-scenario/1"

Refusal = TypeVar("Refusal", bound=Exception)

_NAMED_ON_READING = {key: schema.name for key, schema in ELEMENTS.items() if not schema["id"].required}


class FaultyScenarioError(BadInputError):
    """Its faults name places in the file."""

    document: Any

    def on_screen(self, former: Mapping[str, str] | None = None) -> BadInputError:
        """The same faults for a planner who never saw a file. `former` names stations that are gone, by their ids."""
        if isinstance(self.document, dict):
            naming = ScreenNaming(self.document, former or {})
            try:
                _read(self.document, {}, naming)
            except BadInputError as error:
                return BadInputError(map(naming.placed, error.faults))
        return self


def on_screen(error: Refusal) -> Refusal | BadInputError:
    """Any refusal, in the words to show to a planner."""
    return error.on_screen() if isinstance(error, FaultyScenarioError) else error


def read_scenario(path: Path | str) -> Scenario:
    return parse_scenario(read_json(path))


def parse_scenario(document: Any, known: Mapping[str, Run] | None = None, earlier: Earlier | None = None) -> Scenario:
    """Validate a scenario document. Raises `BadInputError` with every fault in it.

    `known` has runs that were read before from the very same text. Only their way through the network is checked.
    With `earlier`, what is as it was is not read at all, as long as the network and the calendar are too.
    """
    try:
        return _read(document, known or {}, FileNaming(), earlier)
    except BadInputError as error:
        faulty = FaultyScenarioError(error.faults)
        faulty.document = document
        raise faulty from None


def _read(document: Any, known: Mapping[str, Run], naming: FileNaming, earlier: Earlier | None = None) -> Scenario:
    fields = open_document(document, "scenario", FORMAT)
    _refuse_beyond_limits(document)
    fields.values = with_ids(document)
    reader = ObjectReader(naming)
    attributes = reader.attributes(fields, SCENARIO, ("format", *SCENARIO.required))
    _refuse_unknown_timezone(fields, attributes["timezone"])
    reader.calendar = read_calendar(fields, reader)
    if earlier and not (earlier.keeps("nodes", "sections") and earlier.scenario.calendar is reader.calendar):
        earlier = None
    network = network_of(earlier.scenario, fields, reader) if earlier else read_network(fields, reader)
    demand = earlier.scenario.demand if earlier and earlier.keeps("demand") else read_demand(fields, reader)
    runs = read_runs(fields, network, reader, known, earlier)
    links = read_links(fields, network, reader, runs, earlier)
    symmetries = tuple(read_symmetries(fields, reader, runs))
    corridors = tuple(read_corridors(fields, reader))
    possessions = read_possessions(fields, reader)
    measures = tuple(read_measures(fields, network, reader))
    fields.faults.raise_any()
    return Scenario(
        calendar=reader.calendar,
        demand=demand,
        nodes=network.nodes,
        sections=network.sections,
        closures=network.closures,
        runs=with_line_colors(runs.by_id),
        links=links,
        symmetries=symmetries,
        corridors=corridors,
        possessions=possessions,
        measures=measures,
        **attributes,
    )


def with_ids(document: Document) -> Document:
    """A copy in which each link and closure has an id: its kind and position, or the next such id that is free."""
    named = dict(document)
    for key, noun in _NAMED_ON_READING.items():
        if isinstance(elements := document.get(key), list):
            named[key] = _named(elements, noun)
    return named


def _named(elements: list[Any], noun: str) -> list[Any]:
    taken = {str(element.get("id")) for element in elements if isinstance(element, dict)}
    named, number = [], 0
    for position, element in enumerate(elements, 1):
        if isinstance(element, dict) and element.get("id") is None:
            number = next(n for n in count(max(position, number + 1)) if f"{noun}-{n}" not in taken)
            element = {"id": f"{noun}-{number}"} | {key: value for key, value in element.items() if key != "id"}
        named.append(element)
    return named


def _refuse_unknown_timezone(fields: Fields, name: str | None) -> None:
    if name is not None:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            fields.fault("timezone", phrase("'{name}' is not an IANA time zone, such as Europe/Zurich", name=name))


def _refuse_beyond_limits(document: Document) -> None:
    def length(value: Any) -> int:
        return len(value) if isinstance(value, list) else 0

    def refuse(size: int, limit: int, what: str) -> None:
        if size > limit:
            raise BadInputError.at(
                noun_in_words("scenario"),
                phrase("has {size:number} {things}; the limit is {limit:number}", size=size, things=what, limit=limit),
            )

    for key, limit in limits.LIST_LENGTHS.items():
        refuse(length(document.get(key)), limit, key)
    stops = trains = calls = 0
    for run in document["runs"] if length(document.get("runs")) else ():
        if isinstance(run, dict):
            repeat = run.get("repeat")
            # A repeat that is faulty by itself is reported at its run.
            repeat = int(repeat) if isinstance(repeat, int | float) and 1 <= repeat <= limits.TRAINS else 1
            stops += length(run.get("stops"))
            trains += repeat
            calls += repeat * length(run.get("stops"))
    refuse(stops, limits.STOPS, phrase("stops in its runs", context="counted"))
    refuse(trains, limits.TRAINS, phrase("trains", context="counted"))
    refuse(calls, limits.CALLS, phrase("calls of trains at nodes", context="counted"))
