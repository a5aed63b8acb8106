"""What each step of a negotiation does to the working copy. The caller holds the scenario's lock."""

from collections.abc import Sequence

from django.contrib.auth.models import User

from services.errors import WrongStateError
from services.offers.marks import Owner, marked, owners_now, runs_of
from services.offers.models import Offer, PathRequest
from services.offers.parts import (
    KINDS,
    Parts,
    fixed,
    free_names,
    freed,
    is_valid,
    links_with,
    own_parts,
    put,
    renamed,
    room_for,
    with_run_ids,
    without_runs,
)
from services.offers.promises import offer_of, offered_parts, taken_up
from services.offers.states import TAKEN, UNSETTLED, State
from services.offers.wishes import Proposed, aimed_at, requested_times
from services.scenarios.actions import revise_for_guard
from services.scenarios.parsing import parsed
from solver.editing.edits import by_id
from solver.editing.empty_runs import empty_runs_of
from solver.editing.perform import perform
from solver.formats.documents import Document
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import with_periods_spelled_out
from solver.text.message import phrase


def copy_in(user: User, request: PathRequest) -> None:
    """The runs as requested, in place of an earlier copy and of the agreed path that they are to replace."""
    scenario, replaced = request.scenario, _replaced(request)
    leaving = [request, replaced] if replaced else [request]
    document = without_runs(scenario.document, {name for one in leaving for name in _own_runs(one)})
    others = scenario.requests.filter(state__in=TAKEN).exclude(pk__in=[one.pk for one in leaving])
    reserved = list(others.values_list("names", flat=True))
    taken = {
        kind: {*by_id(document, kind), *(id_ for one in reserved for id_ in one.get(kind, {}).values())}
        for kind in KINDS
    }
    links = _planners_links(leaving)
    for kind, elements in links.items():
        taken[kind] |= {link["id"] for link in elements}
    parts = own_parts(request.document, request.borrowed)
    request.names = free_names(parts, taken, request.operator)
    # An agreed run may have been given up since, and its id gone to somebody else. Links to it then lapse.
    own = {run["id"] for run in document["runs"] if run.get("operator") == request.operator}
    borrowed = {id_: name if name in own else "" for id_, name in request.borrowed.items()}
    parts = renamed(parts, request.names, borrowed)
    owners = {name: Owner(request, asked) for asked, name in request.names["runs"].items()}
    calendars = request.asked.calendar, calendar_of(document)
    parts["runs"] = [
        marked(with_periods_spelled_out(run, "runs", *calendars), owners[run["id"]]) for run in parts["runs"]
    ]
    revise_for_guard(user, scenario, _relinked(put(document, parts), links))
    request.taken_revision = request.taken_revision or scenario.revision


def with_offer(request: PathRequest, offer: Offer) -> Document:
    """The working copy with the request's runs fixed at the offered times."""
    document = request.scenario.document
    if strangers := (set(offer.solution) & set(by_id(document, "runs"))) - _own_runs(request):
        raise WrongStateError(
            phrase(
                "Run {strangers} now has another operator. Copy the request in again, and solve.",
                strangers=min(strangers),
            )
        )
    return put(document, offered_parts(offer))


def set_free(user: User, request: PathRequest, proposal: Sequence[Proposed] = ()) -> None:
    """The runs get their slots back, and aim at the proposed times."""
    offer, document = offer_of(request), request.scenario.document
    now, requested = by_id(document, "runs"), requested_times(parsed(request.document))
    runs = {loose["id"]: freed(now[loose["id"]], loose) for loose in offer.loose if loose["id"] in now}
    for proposed in proposal:
        if (name := offer.names["runs"][proposed.run]) in runs:
            runs[name] = aimed_at(runs[name], proposed, requested[proposed.run])
    if not is_valid(put(document, {"runs": list(runs.values())})):
        # The only slot was that of a linked run which has gone since.
        runs = {name: freed(run, fixed(run, offer.solution[name])) for name, run in runs.items()}
    revise_for_guard(user, request.scenario, put(document, {"runs": list(runs.values())}))


def let_give_way(user: User, request: PathRequest, cost: float | None) -> None:
    document = request.scenario.document
    if runs := sorted(_own_runs(request)):
        changed = perform(document, parsed(document), "let_give_way", {"runs": runs, "cost": cost})
        revise_for_guard(user, request.scenario, changed.document)


def drop_cost_of(request: PathRequest) -> float | None:
    runs, own = parsed(request.scenario.document).runs, request.names.get("runs", {}).values()
    return next((runs[name].drop_cost for name in own if name in runs), None)


def take_out(user: User, request: PathRequest) -> None:
    """The request has ended. If it was to replace an agreed path, that comes back."""
    if request.changes.filter(state__in=UNSETTLED).exists():
        return  # Its runs have already made way, and their ids may now be those of the change.
    document, own, replaced = request.scenario.document, _own_runs(request), _replaced(request)
    document = without_runs(document, own.union(() if replaced else empty_runs_of(document, own)))
    if replaced:
        offer = offer_of(replaced)
        restored = put(with_run_ids(document, room_for(document, {}, offer.solution)), offered_parts(offer))
        document = _relinked(restored, _planners_links([request])) if is_valid(restored) else document
    revise_for_guard(user, request.scenario, document)


def _planners_links(requests: Sequence[PathRequest]) -> Parts:
    """The links that planners have added to these requests' runs."""
    links = links_with(requests[0].scenario.document, {name for one in requests for name in _own_runs(one)})
    requested = {(kind, name) for one in requests for kind, names in one.names.items() for name in names.values()}
    return {kind: [link for link in links[kind] if (kind, link["id"]) not in requested] for kind in links}


def _relinked(document: Document, links: Parts) -> Document:
    """With each of the links that still fits the runs of its ids."""
    for kind, elements in links.items():
        for link in elements:
            linked = put(document, {kind: [link]})
            if link["id"] not in by_id(document, kind) and is_valid(linked):
                document = linked
    return document


def _replaced(request: PathRequest) -> PathRequest | None:
    replaced = request.scenario.requests.filter(pk=request.replaces_id or 0, state=State.AGREED).first()
    if replaced:
        replaced.scenario = request.scenario
    return replaced


def _own_runs(request: PathRequest) -> set[str]:
    """Those that the working copy still has."""
    return set(runs_of(request, owners_now(request.scenario.document, taken_up(request.scenario))).values())
