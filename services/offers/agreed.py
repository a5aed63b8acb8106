"""An agreed path in its operator's own terms, to link a new request to it or to ask for a change."""

from collections.abc import Sequence
from copy import deepcopy

from services.offers.marks import unmarked
from services.offers.models import PathRequest
from services.offers.parts import EVENTS, Parts, links_with, own_parts, picked, with_run_ids
from services.offers.promises import offer_of
from services.offers.review import offered_shifts
from services.offers.wishes import key_event, least_step_s, slot_at
from services.scenarios.parsing import parsed_version
from solver.editing.edits import by_id
from solver.formats.documents import Document
from solver.formats.scenario.days import with_periods_spelled_out
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Run
from solver.schema.calendar import DAY_KEYS

_TRAINS = ("every", "repeat", *DAY_KEYS, "omit", "number", "numbers")
_RUNNING = ("trip", "dwell", "via")


def agreed_parts(request: PathRequest) -> Parts:
    """The agreed trains, which want their agreed times and have the tolerance that was first requested."""
    offer, asked = offer_of(request), own_parts(request.document, request.borrowed)
    version, requested = offer.solve.version, {shift.run.id: shift for shift in offered_shifts(request, offer)}
    documents, solved = by_id(version.document, "runs"), parsed_version(version).runs
    runs = []
    for run in asked["runs"]:
        name, shift = offer.names["runs"][run["id"]], requested[run["id"]]
        runs.append(_with_trains_of(with_periods_spelled_out(documents[name], "runs", solved[name].calendar), run))
        _aim(runs[-1], shift.run, solved[name], shift.first_requested, shift.present)
    own_ids = {name: id_ for id_, name in (request.borrowed | offer.names["runs"]).items()}
    asked_for = picked(version.document, {"symmetries": {}, **offer.names})
    known = with_run_ids(version.document | asked_for, own_ids)
    links = links_with(known, own_ids.values())
    for kind, elements in links.items():
        ids = {name: id_ for id_, name in offer.names.get(kind, {}).items()}
        links[kind] = [unmarked(link) | {"id": ids[link["id"]]} for link in elements]
    return {"runs": runs, **links}


def _with_trains_of(offered: Document, asked: Document) -> Document:
    """Nothing else of the planners' run is taken, since they may have written notes into it."""
    run = _taking(_TRAINS, offered, asked)
    run["stops"] = [_taking(_RUNNING, *stops) for stops in zip(offered["stops"], asked["stops"], strict=True)]
    return deepcopy(run)


def _taking(keys: Sequence[str], source: Document, target: Document) -> Document:
    return {key: target[key] for key in target if key not in keys} | {key: source[key] for key in keys if key in source}


def _aim(run: Document, asked: Run, offered: Run, requested: Sequence[int], agreed: Sequence[int]) -> None:
    """Each slot moves as its time has. Where a train waits longer than it must, that time is wanted too."""
    wishes = [stop.pop("wanted", None) or {} for stop in run["stops"]]
    waits = [
        event for event in range(1, len(agreed)) if agreed[event] - agreed[event - 1] > least_step_s(offered, event)
    ]
    matters = {key_event(asked), *waits, *([0] if waits and waits[0] <= key_event(asked) else [])}
    for index, (stop, wish) in enumerate(zip(run["stops"], wishes, strict=True)):
        for key, event in ((key, event_at(index)) for key, event_at in EVENTS.items()):
            if not 0 <= event < len(agreed):
                continue
            if slot := slot_at(asked, event):
                ends = (
                    agreed[event] + min(slot.low - requested[event], 0),
                    agreed[event] + max(slot.high - requested[event], 0),
                )
                stop[key] = [short_clock(min(max(end_s, 0), LAST_S)) for end_s in ends]
            if key in wish or event in matters:
                wish[key] = short_clock(agreed[event])
        if wish:
            stop["wanted"] = wish
