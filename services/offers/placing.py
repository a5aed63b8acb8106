"""What each step of a negotiation does to the working copy. The caller holds the scenario's lock."""

from collections.abc import Sequence

from django.contrib.auth.models import User

from services.errors import WrongStateError
from services.offers.models import Offer, PathRequest
from services.offers.parts import KINDS, fixed, free_names, freed, is_valid, own_parts, put, renamed, without_runs
from services.offers.promises import offer_of, offered_parts
from services.offers.states import TAKEN, State
from services.offers.wishes import Proposed, aimed_at, requested_times
from services.scenarios.actions import revise_for_keeper
from services.scenarios.parsing import parsed
from solver.editing.edits import by_id
from solver.formats.documents import Document


def copy_in(user: User, request: PathRequest) -> None:
    """The runs as requested, in place of an earlier copy and of the agreed path that they are to replace."""
    scenario, replaced = request.scenario, _replaced(request)
    document = without_runs(scenario.document, _own_runs(request) | (_own_runs(replaced) if replaced else set()))
    others = scenario.requests.filter(state__in=TAKEN).exclude(pk__in=[request.pk, replaced.pk if replaced else 0])
    reserved = list(others.values_list("names", flat=True))
    taken = {kind: {*by_id(document, kind), *(id_ for one in reserved for id_ in one[kind].values())} for kind in KINDS}
    parts = own_parts(request.document, request.borrowed)
    request.names = free_names(parts, taken, request.operator)
    # An agreed run may have been given up since, and its id gone to somebody else. Links to it then lapse.
    own = {run["id"] for run in document["runs"] if run.get("operator") == request.operator}
    borrowed = {id_: name if name in own else "" for id_, name in request.borrowed.items()}
    revise_for_keeper(user, scenario, put(document, renamed(parts, request.names, borrowed)))
    request.taken_revision = scenario.revision


def with_offer(request: PathRequest, offer: Offer) -> Document:
    """The working copy with the request's runs fixed at the offered times."""
    document = request.scenario.document
    if strangers := (set(offer.times) & set(by_id(document, "runs"))) - _own_runs(request):
        raise WrongStateError(f"Run {min(strangers)} now has another operator. Copy the request in again, and solve.")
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
        runs = {name: freed(run, fixed(run, offer.times[name])) for name, run in runs.items()}
    revise_for_keeper(user, request.scenario, put(document, {"runs": list(runs.values())}))


def take_out(user: User, request: PathRequest) -> None:
    """The request has ended. If it was to replace an agreed path, that comes back."""
    if request.changes.filter(state__in=TAKEN).exists():
        return  # Its runs have already made way, and their ids may now be those of the change.
    document = without_runs(request.scenario.document, _own_runs(request))
    if (replaced := _replaced(request)) and not set(offer_of(replaced).times) & set(by_id(document, "runs")):
        restored = put(document, offered_parts(offer_of(replaced)))
        document = restored if is_valid(restored) else document
    revise_for_keeper(user, request.scenario, document)


def _replaced(request: PathRequest) -> PathRequest | None:
    replaced = request.scenario.requests.filter(pk=request.replaces_id or 0, state=State.AGREED).first()
    if replaced:
        replaced.scenario = request.scenario
    return replaced


def _own_runs(request: PathRequest) -> set[str]:
    """Those that the working copy still has."""
    runs = by_id(request.scenario.document, "runs")
    names = request.names.get("runs", {}).values()
    return {name for name in names if name in runs and runs[name].get("operator") == request.operator}
