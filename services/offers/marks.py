"""The mark in a run's `meta` that says which request it belongs to.

A run carries a mark in its `meta`, so it stays the request's when it is renamed, restored or branched.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from services.offers.models import DeletedRequest, PathRequest
from services.offers.states import CLOSED, UNSETTLED
from services.scenarios.models import Version
from services.solves.masking import REQUESTED_AS
from services.teams.models import Team
from solver.formats.documents import Document

_REQUEST, _OFFER = "request", "request_offer"
_KEYS = (_REQUEST, REQUESTED_AS, _OFFER)


class Owner(NamedTuple):
    request: PathRequest
    run: str
    """The run's id in the request."""


Owners = Mapping[str, Owner]
"""By the run's id in a document."""


def marked(run: Document, owner: Owner, offer: int | None = None) -> Document:
    """`offer` is the number of the offer whose times the run has."""
    run = unmarked(run)
    mark = {_REQUEST: _key(owner.request), REQUESTED_AS: owner.run} | ({_OFFER: offer} if offer else {})
    return run | {"meta": (run.get("meta") or {}) | mark}


def unmarked(element: Document) -> Document:
    meta = element.get("meta")
    if not isinstance(meta, dict) or meta.keys().isdisjoint(_KEYS):
        return element
    rest = {key: value for key, value in meta.items() if key not in _KEYS}
    return {key: value for key, value in element.items() if key != "meta"} | ({"meta": rest} if rest else {})


def mark_of(run: Document) -> tuple[str, str] | None:
    meta = run.get("meta") or {}
    key, asked = meta.get(_REQUEST), meta.get(REQUESTED_AS)
    return (key, asked) if isinstance(key, str) and isinstance(asked, str) else None


def marked_offer(run: Document) -> object:
    return (run.get("meta") or {}).get(_OFFER)


def marked_requests(document: Document) -> set[int]:
    """The primary keys that the marks claim. They may come from a file, so they prove nothing."""
    numbers = {mark[0].partition("-")[0] for mark in map(mark_of, document["runs"]) if mark}
    return {int(number) for number in numbers if number.isdecimal() and len(number) < 18}


def owners_now(document: Document, requests: Sequence[PathRequest]) -> Owners:
    """In a working copy. `requests` are those of its scenario that were ever taken up."""
    aside = replaced_for_now(requests)
    return _owners(document, requests, (one for one in requests if one.state not in CLOSED and one.pk not in aside))


def owners_in(version: Version, requests: Sequence[PathRequest]) -> Owners:
    def was_in(request: PathRequest) -> bool:
        had_ended = request.state in CLOSED and request.updated_at < version.created_at
        return request.scenario_id == version.scenario_id and not had_ended

    def was_added(request: PathRequest) -> bool:
        """A version that was made from an older one for solving has the paths that were promised by then."""
        fixed = {run["id"] for run in version.document["runs"] if run.get("pinned")}
        return request.created_at < version.created_at and fixed >= set(request.names["runs"].values())

    open_then = sorted(filter(was_in, requests), key=lambda request: request.taken_revision)
    later = [one for one in open_then if one.taken_revision > version.revision and was_added(one)]
    earlier = [one for one in open_then if one.taken_revision <= version.revision]
    return _owners(version.document, requests, [*reversed(later), *earlier])


def runs_of(request: PathRequest, owners: Owners) -> dict[str, str]:
    """From the request's ids to the document's."""
    return {owner.run: name for name, owner in owners.items() if owner.request == request}


def replaced_for_now(requests: Iterable[PathRequest]) -> set[int | None]:
    """The primary keys of the requests whose runs have made way for those of a change."""
    return {request.replaces_id for request in requests if request.state in UNSETTLED}


def remember_as_deleted(team: Team, requests: Iterable[PathRequest]) -> None:
    DeletedRequest.objects.bulk_create(DeletedRequest(team=team, key=_key(one), title=one.title) for one in requests)


def runs_of_deleted_requests(version: Version) -> dict[str, str]:
    """From each run's id to the title of its request."""
    keys = {run["id"]: mark[0] for run in version.document["runs"] if (mark := mark_of(run))}
    titles = dict(DeletedRequest.objects.filter(team__scenarios=version.scenario_id).values_list("key", "title"))
    return {name: titles[key] for name, key in keys.items() if key in titles}


def _owners(document: Document, requests: Iterable[PathRequest], claimants: Iterable[PathRequest]) -> Owners:
    """Runs stored by 0.1.0 or rewritten by a script have no mark. They go to the last claimant of their id."""
    by_mark = {(_key(one), asked): Owner(one, asked) for one in requests for asked in one.names["runs"]}
    by_name = {
        (name, one.operator): Owner(one, asked) for one in claimants for asked, name in one.names["runs"].items()
    }
    owners = {run["id"]: owner for run in document["runs"] if (owner := by_mark.pop(mark_of(run) or ("", ""), None))}
    taken = set(owners.values())
    for run in document["runs"]:
        owner = by_name.get((run["id"], run.get("operator")))
        if owner and owner not in taken and not mark_of(run):
            owners[run["id"]] = owner
    return owners


def _key(request: PathRequest) -> str:
    """The time tells the request apart from another installation's with the same primary key."""
    return f"{request.pk}-{int(request.created_at.timestamp())}"
