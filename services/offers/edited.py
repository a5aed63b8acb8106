"""Checks and amends a planner's edit of the working copy, where it touches the runs of requests."""

from collections import defaultdict
from collections.abc import Sequence

from services.errors import WrongStateError
from services.offers import messages
from services.offers.losses import keeps_days
from services.offers.marks import Owners, mark_of, marked, owners_now, replaced_for_now, runs_of, unmarked
from services.offers.models import PathRequest
from services.offers.parts import put
from services.offers.promises import alone_on, moved_parts, offer_of, taken_up
from services.offers.states import CLOSED, IN_WORK, PROMISED, State
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed, parsed_version
from solver.editing.edits import by_id
from solver.formats.documents import Document
from solver.text.message import paragraph, phrase


def checked_edit(scenario: Scenario, document: Document) -> Document:
    """The document with each mark on the right run. The requests learn of their runs' new ids."""
    old, requests = scenario.document, taken_up(scenario)
    before = owners_now(old, requests)
    document = _without_copied_marks(old, document, before)
    if not requests:
        return document
    document = _with_renamed_runs_marked(old, document, before, owners_now(document, requests))
    after, aside = owners_now(document, requests), replaced_for_now(requests)
    _refuse_returns(before, after, aside)
    for request in requests:
        if request.state in PROMISED and request.pk in aside:
            _refuse_crowding_out(request, old, document, after)
        elif request.state in PROMISED:
            _refuse_breach(request, old, document)
    _follow_new_ids(requests, after)
    return document


def _without_copied_marks(old: Document, document: Document, before: Owners) -> Document:
    """A run that a planner makes from a request's run is the planner's own."""
    bearers: dict[tuple[str, str], list[Document]] = defaultdict(list)
    for run in document["runs"]:
        if mark := mark_of(run):
            bearers[mark].append(run)
    was, copies = by_id(old, "runs"), []
    for mark, runs in ((mark, runs) for mark, runs in bearers.items() if len(runs) > 1):
        original = next((run for run in runs if mark_of(was.get(run["id"], {})) == mark), runs[0])
        name, owner = original["id"], before.get(original["id"])
        if owner and owner.request.state in IN_WORK and original.get("repeat", 1) < was[name].get("repeat", 1):
            raise WrongStateError(
                phrase(
                    "Run {name} is requested in “{request}”, and can only be offered as one run. Cancel single trains "
                    "instead, or ask the operator for a request with two runs.",
                    name=name,
                    request=owner.request,
                )
            )
        copies += [unmarked(run) for run in runs if run is not original]
    return put(document, {"runs": copies})


def _with_renamed_runs_marked(old: Document, document: Document, before: Owners, after: Owners) -> Document:
    """A run without a mark is known again under a new id by its operator and its stations."""
    was, now, kept = parsed(old).runs, parsed(document).runs, set(after.values())
    new = [run for run in document["runs"] if run["id"] not in was and run["id"] not in after and not mark_of(run)]
    found = []
    for name, owner in before.items():
        if name in now or owner in kept:
            continue
        twins = (
            run for run in new if (now[run["id"]].operator, now[run["id"]].way) == (was[name].operator, was[name].way)
        )
        if twin := next(twins, None):
            new.remove(twin)
            found.append(marked(twin, owner))
    return put(document, {"runs": found})


def _refuse_returns(before: Owners, after: Owners, aside: set[int | None]) -> None:
    """An undo or an older file does not take a step of the negotiation back."""
    present = set(before.values())
    for name, owner in after.items():
        if owner not in present and owner.request.state in CLOSED:
            raise WrongStateError(
                phrase(
                    "Run {name} belongs to “{request}”, which has ended. It cannot come back.",
                    name=name,
                    request=owner.request,
                )
            )
        if owner not in present and owner.request.pk in aside:
            raise WrongStateError(
                phrase(
                    "Run {name} of “{request}” has made way for a change to it. It comes back if that is refused.",
                    name=name,
                    request=owner.request,
                )
            )


def _refuse_breach(request: PathRequest, old: Document, document: Document) -> None:
    if moved := next(moved_parts(request, parsed(old), parsed(document)), None):
        is_agreed, is_same_calendar = request.state == State.AGREED, old.get("calendar") == document.get("calendar")
        breach = messages.BREACHES[is_agreed, is_same_calendar](
            moved=moved, operator=request.operator, request=str(request)
        )
        way_out = (
            phrase("Reopen the request to change it.")
            if is_agreed
            else phrase("Wait for the operator's answer to change it.")
        )
        raise WrongStateError(paragraph(breach, way_out))


def _refuse_crowding_out(request: PathRequest, old: Document, document: Document, owners: Owners) -> None:
    """A path that stands aside must be able to come back, on its way and under its ids."""
    offer = offer_of(request)
    is_same_network = all(old.get(kind) == document.get(kind) for kind in ("nodes", "sections"))
    if not is_same_network and alone_on(old, offer) and not alone_on(document, offer):
        raise WrongStateError(
            phrase(
                "“{request}” stays agreed until the change to it is accepted, and needs its stations and sections.",
                request=request,
            )
        )
    if old.get("calendar") != document.get("calendar") and (was := alone_on(old, offer)):
        offered, now = parsed_version(offer.solve.version).runs, alone_on(document, offer)
        if not (now and all(keeps_days(offered[run], now.runs[run]) for run in was.runs)):
            raise WrongStateError(
                phrase(
                    "“{request}” stays agreed until the change to it is accepted, and needs its dates.", request=request
                )
            )
    for name in offer.solution:
        if name in owners and request.pk not in (owners[name].request.pk, owners[name].request.replaces_id):
            raise WrongStateError(
                phrase(
                    "The id {name} is kept for the agreed path “{request}”. Choose another.", name=name, request=request
                )
            )


def _follow_new_ids(requests: Sequence[PathRequest], owners: Owners) -> None:
    for request in (request for request in requests if request.state in IN_WORK):
        names = request.names | {"runs": request.names["runs"] | runs_of(request, owners)}
        if names != request.names:
            PathRequest.objects.filter(pk=request.pk).update(names=names)
