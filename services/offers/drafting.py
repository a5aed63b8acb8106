"""A request while it is private. It is only ever read against the network and the company's own runs, so that no
fault can speak of a rival's."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from services.drafts.draft import Draft, Logged
from services.errors import ForbiddenError, WrongStateError, found
from services.fields import storable
from services.jobs.actions import request_stop
from services.offers.agreed import agreed_parts
from services.offers.marks import unmarked
from services.offers.models import PathRequest
from services.offers.notifying import announce
from services.offers.parts import KINDS, fixed, is_valid, own_parts
from services.offers.promises import held, offer_of
from services.offers.selectors import get_request, known_network
from services.offers.states import State
from services.offers.wishes import with_wish
from services.scenarios.edits import ORDER, Edit, apply_edits
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.selectors import get_scenario
from services.teams.rules import REQUEST_PATHS, may, require
from solver.editing.summary import summarise
from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.formats.scenario.links import LINK_LISTS
from solver.model.errors import BadInputError, Fault
from solver.schema.runs import RUN
from solver.text.message import phrase

LONGEST_TITLE = 200
_NOT_THEIRS = {field.key for field in RUN if field.planners_only}
MOST_RUNS = 200


@transaction.atomic
def create_request(
    *, user: User, scenario: Scenario, title: str, parts: Mapping[str, Any], replaces: PathRequest | None = None
) -> PathRequest:
    """`parts` holds `runs` and the lists of links, as in a scenario file."""
    operator = require(user, REQUEST_PATHS, scenario.team).operator
    get_scenario(user=user, pk=scenario.pk).refuse_if_archived()
    if replaces and (replaces.scenario_id, replaces.operator, replaces.state) != (scenario.pk, operator, State.AGREED):
        raise WrongStateError(phrase("Only an agreed path of this scenario can be changed by a new request."))
    request = PathRequest(scenario=scenario, operator=operator, title=_title(title), replaces=replaces)
    _fill(user, request, parts)
    request.save()
    announce(request)
    return request


def copy_request(*, user: User, request: PathRequest) -> PathRequest:
    """A new private one with the same runs. That of an agreed path asks to change it, from its agreed times."""
    is_change = request.state == State.AGREED
    title = f"{'Change to' if is_change else 'Copy of'} {request.title}"[:LONGEST_TITLE]
    parts = agreed_parts(request) if is_change else own_parts(request.document, request.borrowed)
    replaces = request if is_change else None
    return create_request(user=user, scenario=request.scenario, title=title, parts=parts, replaces=replaces)


@transaction.atomic
def rewrite_request(
    *, user: User, request: PathRequest, title: str, parts: Mapping[str, Any] | None = None
) -> PathRequest:
    request = lock_private(user, request.pk)
    request.title = _title(title)
    if parts is not None:
        _fill(user, request, parts)
        request.edits.all().delete()
    announce(request)
    return request


@transaction.atomic
def delete_request(*, user: User, request: PathRequest) -> None:
    request = lock_private(user, request.pk)
    forget_trials(request)
    request.scenario.threads.filter(page=request.get_absolute_url()).delete()
    announce(request)
    request.delete()


def freeze(user: User, request: PathRequest) -> None:
    """On the network as it is now. How it was written and tried stays the company's own affair."""
    _fill(user, request, own_parts(request.document, request.borrowed))
    if not own_parts(request.document, request.borrowed)["runs"]:
        raise BadInputError([Fault("runs", phrase("a request needs a run"), ("runs",))])
    refuse_runs_without_date(request.asked)
    request.edits.all().delete()
    forget_trials(request)


def refuse_runs_without_date(asked: ParsedScenario) -> None:
    if idle := next((run for run in asked.runs.values() if not run.repetitions), None):
        raise BadInputError([Fault(f"run '{idle.id}'", phrase("has no date in the scenario's calendar"), ("runs",))])


def lock_private(user: User, pk: int) -> PathRequest:
    get_request(user=user, pk=pk)
    found(PathRequest.objects.select_for_update().only("pk"), pk=pk)
    request = get_request(user=user, pk=pk)
    require(user, REQUEST_PATHS, request.team)
    request.scenario.refuse_if_archived()
    if request.state != State.PRIVATE:
        raise WrongStateError(phrase("This request was submitted, and can no longer be changed."))
    return request


class RequestDraft(Draft):
    row: PathRequest
    kinds = (*KINDS, ORDER)

    def __init__(self, user: User, pk: int, *, locked: bool = False) -> None:
        self.user, self.row = user, lock_private(user, pk) if locked else get_request(user=user, pk=pk)
        require(user, REQUEST_PATHS, self.row.team)
        self.document, self.revision = self.row.document, self.row.revision
        if self.editable:
            # Where the network has lost something that a run needs, the old one stays until the run is mended.
            current = known_network(user=user, scenario=self.row.scenario) | own_parts(self.document, ())
            self.document = current if is_valid(current) else self.document

    @cached_property
    def editable(self) -> bool:
        is_open = self.row.state == State.PRIVATE and not self.row.scenario.archived_at
        return is_open and may(self.user, REQUEST_PATHS, self.row.team)

    def save(self, edits: Sequence[Edit]) -> int:
        request = self.row
        if any(edit.kind == "runs" and edit.id in request.borrowed and edit.after for edit in edits):
            raise ForbiddenError(phrase("That run is agreed already. To move it, request a change to its own path."))
        document, _ = apply_edits(self.document, edits)
        known, edited = self.scenario.runs, parsed(document).runs
        runs = [run if run["id"] in known else with_wish(run, edited[run["id"]]) for run in document["runs"]]
        document["runs"] = _signed(runs, request.operator)
        _, done = apply_edits(self.document, [_as_saved(edit, document) for edit in edits])
        request.document = document
        request.borrowed = {run["id"]: name for run in document["runs"] if (name := request.borrowed.get(run["id"]))}
        summary = summarise(self.scenario, parsed(document))
        announce(request)
        request.edits.create(revision=request.revision, author=self.user, edits=list(map(vars, done)), summary=summary)
        return request.revision

    def changes(self, first: int, last: int) -> Iterable[Logged]:
        return [
            Logged(
                row.revision, row.author.username if row.author else None, [Edit(**e) for e in row.edits], row.summary
            )
            for row in self.row.edits.filter(revision__range=(first, last)).select_related("author")
        ]


def _as_saved(edit: Edit, document: Document) -> Edit:
    if edit.kind != "runs" or edit.after is None:
        return edit
    return Edit("runs", edit.id, edit.before, next(run for run in document["runs"] if run["id"] == edit.id), edit.index)


def _fill(user: User, request: PathRequest, parts: Mapping[str, Any]) -> None:
    document = known_network(user=user, scenario=request.scenario) | {k: parts[k] for k in KINDS if k in parts}
    request.borrowed = {}
    if isinstance(runs := document["runs"], list):
        linked = _linked_runs(document) - {str(run.get("id")) for run in runs if isinstance(run, dict)}
        lent = {run["id"]: (name, run) for name, run in _agreed_runs(request) if run["id"] in linked} if linked else {}
        request.borrowed = {id_: name for id_, (name, _) in lent.items()}
        document["runs"] = _signed([*runs, *(run for _, run in lent.values())], request.operator)
    parsed(document)
    request.document = with_ids(document)
    request.__dict__.pop("asked", None)


def _signed(runs: list[Any], operator: str) -> list[Any]:
    """Whose a run is, whether it is pinned, and which request it belongs to, are not the operator's to say."""
    if len(runs) > MOST_RUNS:
        raise BadInputError(
            [
                Fault(
                    "runs",
                    phrase("has {count:number} runs; the limit is {limit}", count=len(runs), limit=MOST_RUNS),
                    ("runs",),
                )
            ]
        )
    signed = []
    for run in runs:
        if isinstance(run, dict):
            run = {key: value for key, value in unmarked(run).items() if key not in _NOT_THEIRS}
            run["operator"] = operator
        signed.append(run)
    return signed


def _linked_runs(document: Document) -> set[str]:
    """The document is not yet validated."""
    links = [link for kind in LINK_LISTS if isinstance(document.get(kind), list) for link in document[kind]]
    ends = [link.get(side) for link in links if isinstance(link, dict) for side in ("from", "to")]
    return {str(end.get("run")) for end in ends if isinstance(end, dict)}


def _agreed_runs(request: PathRequest) -> Iterable[tuple[str, Document]]:
    """The company's own, at their agreed times; each with its working id."""
    agreed = held(request.scenario).filter(operator=request.operator, state=State.AGREED)
    for other in agreed.exclude(pk=request.replaces_id or 0):
        for run in agreed_parts(other)["runs"]:
            name = other.names["runs"][run["id"]]
            yield name, fixed(run, offer_of(other).solution[name])


def forget_trials(request: PathRequest) -> None:
    for trial in request.trials.all():
        request_stop(trial)
    request.trials.all().delete()


def _title(title: str) -> str:
    title = " ".join(storable(title).split())
    if not 0 < len(title) <= LONGEST_TITLE:
        raise BadInputError(
            [Fault("title", phrase("a title needs 1 to {longest} characters", longest=LONGEST_TITLE), ("title",))]
        )
    return title
