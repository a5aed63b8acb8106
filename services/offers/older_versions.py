"""An older version with today's requests. Solving or restoring it does not turn the negotiations back."""

from collections.abc import Iterable, Sequence

from services.errors import WrongStateError
from services.offers.marks import Owner, Owners, marked, owners_in, owners_now, replaced_for_now, runs_of
from services.offers.models import PathRequest
from services.offers.parts import Parts, picked, put, room_for, with_run_ids, without_runs
from services.offers.promises import alone_on, broken_rules, moved_parts, offer_of, offered_parts, taken_up
from services.offers.states import CLOSED, IN_WORK, OFFERED, PROMISED, State
from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.promises import Reservation
from solver.editing.edits import by_id
from solver.formats.documents import Document
from solver.formats.scenario import on_screen
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import with_periods_spelled_out
from solver.model.days import Calendar
from solver.model.errors import BadInputError
from solver.text.faults import fault_in_words
from solver.text.message import phrase


def to_solve(scenario: Scenario, version: Version, document: Document) -> Document:
    """Requests in work stay as the version has them, and so does an agreed path whose change has no offer yet."""
    requests = taken_up(scenario)
    owners, aside = owners_in(version, requests), replaced_for_now(requests)
    superseded = {request.replaces_id for request in requests if request.state in OFFERED}
    gone = [request for request in requests if request.state in CLOSED or request.pk in superseded]
    fixed = [
        request
        for request in requests
        if request.state in PROMISED and request not in gone and (request.pk not in aside or runs_of(request, owners))
    ]
    return _brought_up_to_date(scenario, document, owners, requests, gone=gone, fixed=fixed)


def to_restore(scenario: Scenario, version: Version, document: Document) -> Document:
    """A request in work goes back to how the version has it, if that has all of its runs and they are free."""
    requests = taken_up(scenario)
    owners, aside, runs = owners_in(version, requests), replaced_for_now(requests), by_id(document, "runs")

    def is_free_in_version(request: PathRequest) -> bool:
        own = runs_of(request, owners)
        return own.keys() == request.names["runs"].keys() and not any(runs[name].get("pinned") for name in own.values())

    fixed = [request for request in requests if request.state in PROMISED and request.pk not in aside]
    restored = _brought_up_to_date(
        scenario,
        document,
        owners,
        requests,
        gone=[request for request in requests if request.state in CLOSED or request.pk in aside],
        fixed=fixed,
        free=[request for request in requests if request.state in IN_WORK and not is_free_in_version(request)],
    )
    for request in fixed if document.get("calendar") != scenario.document.get("calendar") else ():
        if moved := next(moved_parts(request, parsed(scenario.document), parsed(restored)), None):
            raise WrongStateError(
                phrase(
                    "{moved} of “{request}” would not keep its promised dates in this version's calendar.",
                    moved=moved,
                    request=request,
                )
            )
    return restored


def reservations(version: Version) -> list[Reservation]:
    """A path that the version's network no longer allows, as after a closure, has no place to keep."""
    requests = taken_up(version.scenario_id)
    aside = replaced_for_now(requests)
    owners, reserved = owners_in(version, requests), []
    for request in (one for one in requests if one.state == State.AGREED and one.pk in aside):
        offer = offer_of(request)
        alone = None if runs_of(request, owners) else alone_on(version.document, offer)
        if alone and not broken_rules(alone, offer.solution):
            successors = frozenset(name for name, owner in owners.items() if owner.request.replaces_id == request.pk)
            reserved.append(Reservation(scenario=alone, times=offer.solution, successors=successors))
    return reserved


def _brought_up_to_date(
    scenario: Scenario,
    document: Document,
    owners: Owners,
    requests: Sequence[PathRequest],
    *,
    gone: Sequence[PathRequest],
    fixed: Sequence[PathRequest],
    free: Sequence[PathRequest] = (),
) -> Document:
    if leaving := {name for name, owner in owners.items() if owner.request in gone}:
        document = without_runs(document, leaving)
        owners = {name: owner for name, owner in owners.items() if name not in leaving}
    now, old, aside = owners_now(scenario.document, requests), _parsed(document), replaced_for_now(requests)

    def with_runs_of(placed: Iterable[PathRequest]) -> Document:
        parts = {
            one: offered_parts(offer_of(one)) if one.pk in aside else _today(scenario, one, now, old.calendar)
            for one in placed
        }
        wanted = {Owner(one, asked): name for one in parts for asked, name in one.names["runs"].items()}
        ids = {name: wanted[owner] for name, owner in owners.items() if owner in wanted}
        result = with_run_ids(document, room_for(document, ids, wanted.values()))
        for one in parts.values():
            result = put(result, one)
        return result

    today = parsed(scenario.document)

    def is_in_place(request: PathRequest) -> bool:
        promised = _parsed(with_runs_of([request])) if request.pk in aside else today
        return runs_of(request, owners) == request.names["runs"] and not any(moved_parts(request, promised, old))

    moved = [request for request in fixed if not is_in_place(request)]
    result = with_runs_of([*moved, *free])
    _parsed(result)
    return result


def _today(scenario: Scenario, request: PathRequest, owners: Owners, calendar: Calendar) -> Parts:
    """As the working copy has them, for a version with this calendar."""
    parts = picked(scenario.document, request.names | {"runs": runs_of(request, owners)})
    number = offer_of(request).number if request.state in PROMISED else None
    runs = (with_periods_spelled_out(run, "runs", calendar_of(scenario.document), calendar) for run in parts["runs"])
    return parts | {"runs": [marked(run, owners[run["id"]], number) for run in runs]}


def _parsed(document: Document) -> ParsedScenario:
    try:
        return parsed(document)
    except BadInputError as error:
        fault = on_screen(error).faults[0]
        raise WrongStateError(
            phrase("The operators' paths do not go with this version. {fault}", fault=fault_in_words(fault))
        ) from error
