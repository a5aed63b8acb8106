"""A request's runs and links as parts of a scenario document. No database here."""

from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from itertools import chain, count

from services.scenarios.parsing import parsed
from solver.editing.edits import by_id
from solver.editing.locking import copy_lock, forget_lock, is_locked
from solver.editing.slots import propagated_slots
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS
from solver.formats.scenario.symmetries import with_fitting_symmetries
from solver.model import limits
from solver.model.clock import LAST_S, short_clock
from solver.model.errors import BadInputError
from solver.model.runs import arrival_event, departure_event
from solver.schema import ELEMENTS
from solver.schema.references import references_in

JOINING = (*LINK_LISTS, "symmetries")
"""The kinds of element that name two runs. Here all of them are called links."""
KINDS = ("runs", *JOINING)
EVENTS = {"arrival": arrival_event, "departure": departure_event}
GIVING_WAY = ("drop_cost", "bundle")
"""A promised run has neither key."""

Parts = dict[str, list[Document]]
Names = dict[str, dict[str, str]]
"""For each kind, from the operator's ids to those in the working copy."""


def own_parts(document: Document, borrowed: Collection[str]) -> Parts:
    parts = {kind: list(document.get(kind) or ()) for kind in KINDS}
    return parts | {"runs": [run for run in parts["runs"] if run["id"] not in borrowed]}


def free_names(parts: Parts, taken: Mapping[str, Collection[str]], operator: str) -> Names:
    """Each element keeps its id where nobody else has it."""
    names: Names = {}
    for kind, elements in parts.items():
        ids = [element["id"] for element in elements]
        names[kind], used = {}, {*taken[kind], *ids}
        for id_ in ids:
            stem = f"{id_[: limits.TEXT_LENGTH - 60]} ({operator[:40]}"
            others = chain([f"{stem})"], (f"{stem} {n})" for n in count(2)))
            names[kind][id_] = next(name for name in others if name not in used) if id_ in taken[kind] else id_
            used.add(names[kind][id_])
    return names


def renamed(parts: Parts, names: Names, borrowed: Mapping[str, str]) -> Parts:
    runs, parts = {**borrowed, **names["runs"]}, deepcopy(parts)
    for kind, elements in parts.items():
        for element in elements:
            element["id"] = names[kind][element["id"]]
            for holder, key in _ends(kind, element):
                holder[key] = runs[holder[key]]
    return parts


def with_run_ids(document: Document, ids: Mapping[str, str]) -> Document:
    """`ids` leads from old ids of runs to new ones. The links follow."""
    if all(old == new for old, new in ids.items()):
        return document
    document = document | {kind: deepcopy(document[kind]) for kind in JOINING if document.get(kind)}
    document["runs"] = [run | {"id": ids.get(run["id"], run["id"])} for run in document["runs"]]
    for holder, key in (end for kind in JOINING for link in document.get(kind) or () for end in _ends(kind, link)):
        holder[key] = ids.get(holder[key], holder[key])
    return document


def room_for(document: Document, ids: Mapping[str, str], needed: Collection[str]) -> dict[str, str]:
    """`ids` for `with_run_ids`, and a new id for each other run that has one of the `needed`."""
    runs, ids = by_id(document, "runs"), dict(ids)
    for name in [name for name in needed if name in runs and name not in ids]:
        others = (f"{name[: limits.TEXT_LENGTH - 10]} ({n})" for n in count(2))
        ids[name] = next(other for other in others if other not in {*runs, *needed, *ids.values()})
    return ids


def links_with(document: Document, runs: Collection[str]) -> Parts:
    """Those that have one of these runs at either end."""
    return {
        kind: [link for link in document.get(kind) or () if not _runs_of(kind, link).isdisjoint(runs)]
        for kind in JOINING
    }


def picked(document: Document, names: Names) -> Parts:
    """Those of the named elements that the document has."""
    ids = {kind: set(names[kind].values()) for kind in names}
    return {kind: [one for one in document.get(kind) or () if one["id"] in ids[kind]] for kind in names}


def put(document: Document, parts: Parts) -> Document:
    """Each part replaces the element of its id, or goes last. A link to a run that has gone is left out."""
    document = dict(document)
    for kind in KINDS:
        runs = by_id(document, "runs")
        given = [one for one in parts.get(kind, ()) if _runs_of(kind, one) <= runs.keys()]
        if given:
            document[kind] = list((by_id(document, kind) | {one["id"]: one for one in given}).values())
    return with_fitting_symmetries(document)


def without_runs(document: Document, ids: Collection[str]) -> Document:
    """Their links go too. Where that leaves a run with nothing to hold it, it keeps the slot that they gave it."""
    rest = document | {"runs": [run for run in document["runs"] if run["id"] not in ids]}
    neighbours: set[str] = set()
    for kind in (kind for kind in JOINING if document.get(kind)):
        joined = [(link, _runs_of(kind, link)) for link in document[kind]]
        rest[kind] = [link for link, runs in joined if runs.isdisjoint(ids)]
        neighbours.update(*(runs for _, runs in joined if not runs.isdisjoint(ids)))
    if is_valid(rest):
        return rest
    adrift = [deepcopy(run) for run in rest["runs"] if run["id"] in neighbours and not has_slot(run)]
    for run in adrift:
        slots = propagated_slots(parsed(document), run["id"])
        run["stops"][0]["departure"] = [short_clock(time_s) for time_s in (slots[0] if slots else (0, LAST_S))]
    return put(rest, {"runs": adrift})


def fixed(run: Document, times: Sequence[int]) -> Document:
    """With a slot of one instant at every event, which any solver and any reader of the file will keep."""
    run = {key: value for key, value in deepcopy(run).items() if key not in GIVING_WAY} | {"pinned": True}
    forget_lock(run)  # Unlocking its line must not free a promised path.
    for index, stop in enumerate(run["stops"]):
        for key, event_at in EVENTS.items():
            if 0 <= event_at(index) < len(times):
                stop[key] = [short_clock(times[event_at(index)])] * 2
    return run


def freed(run: Document, loose: Document) -> Document:
    """The fixed run with the slots that it had before."""
    run = {key: value for key, value in run.items() if key != "pinned"}
    run |= {key: loose[key] for key in GIVING_WAY if key in loose}
    run["stops"] = [
        {key: value for key, value in stop.items() if key not in EVENTS} | {k: old[k] for k in EVENTS if k in old}
        for stop, old in zip(run["stops"], loose["stops"], strict=True)
    ]
    if is_locked(loose):
        copy_lock(loose, run)
    return run


def has_slot(run: Document) -> bool:
    return any(stop.get(key) for stop in run["stops"] for key in EVENTS)


def is_valid(document: Document) -> bool:
    try:
        parsed(document)
    except BadInputError:
        return False
    return True


def _ends(kind: str, element: Document) -> list[tuple[Document, str]]:
    return list(references_in(element, ELEMENTS[kind], "runs"))


def _runs_of(kind: str, element: Document) -> set[str]:
    return {holder[key] for holder, key in _ends(kind, element)}
