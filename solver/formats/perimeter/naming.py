"""Stations as a planner lists them: by name or id, with commas between."""

from collections.abc import Iterable, Iterator, Mapping

from solver.model.errors import BadInputError, Fault
from solver.model.scenario import Scenario
from solver.text.message import phrase
from solver.text.stations import full_name, matching_stations

_MOST_COMMAS_IN_A_NAME = 3
_MOST_NAMES = 1000
_TWINS_LISTED = 4


def listed_stations(network: Scenario, texts: Iterable[str], argument: str) -> list[str]:
    """Each text names one station or several. A name may itself hold commas, as “Zug, Bahnhof” does."""
    names, lists = {node.id: node.name for node in network.nodes.values()}, [text.split(",") for text in texts]
    if sum(map(len, lists)) > _MOST_NAMES:
        raise fault_at(argument, phrase("name at most {most_names:number} stations", most_names=_MOST_NAMES))
    return list(dict.fromkeys(node for pieces in lists for node in _stations(names, pieces, argument)))


def one_station(names: Mapping[str, str], text: str, argument: str) -> str:
    """`names` holds each station's name by its id."""
    found = matching_stations(names, text, is_typed=True)
    if not found:
        raise fault_at(argument, phrase("there is no station “{text}”", text=f"{text:.60}"))
    if len(found) > 1:
        choices, *others = (
            names[id_] if names[id_] == id_ else full_name(names[id_], id_) for id_ in found[:_TWINS_LISTED]
        )
        for other in others:
            choices = phrase("{others} or {last}", others=choices, last=other)
        raise fault_at(argument, phrase("“{text}” could be {choices}", text=text[:60], choices=choices))
    return found[0]


def fault_at(argument: str, cause: str) -> BadInputError:
    return BadInputError([Fault(argument, cause, (argument,))])


def _stations(names: Mapping[str, str], pieces: list[str], argument: str) -> Iterator[str]:
    while pieces:
        lengths = range(min(len(pieces), _MOST_COMMAS_IN_A_NAME + 1), 1, -1)
        taken = next((n for n in lengths if matching_stations(names, ",".join(pieces[:n]).strip())), 1)
        text, pieces = ",".join(pieces[:taken]).strip(), pieces[taken:]
        if text:
            yield one_station(names, text, argument)
