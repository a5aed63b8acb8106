"""Open offers and agreed paths stay where they are, whatever is edited, restored or solved."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import QuerySet

from services.errors import WrongStateError
from services.offers.models import Offer, PathRequest
from services.offers.parts import Parts, fixed, picked, put, without_runs
from services.offers.states import CLOSED, IN_WORK, OFFERED, PROMISED, State
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from solver.check import Violation, check
from solver.editing.edits import by_id
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.model.scenario import Link, Run
from solver.model.timetable import Times


def promised(*scenarios: Scenario) -> QuerySet[PathRequest]:
    requests = PathRequest.objects.filter(scenario__in=scenarios, state__in=PROMISED)
    return requests.select_related("offer").defer("document").order_by("pk")


def held(*scenarios: Scenario) -> QuerySet[PathRequest]:
    """Fixed in the working copy. An agreed path stands aside there while the change that replaces it is worked on."""
    return promised(*scenarios).exclude(changes__state__in=(*IN_WORK, *OFFERED))


def offer_of(request: PathRequest) -> Offer:
    if request.offer is None:
        raise WrongStateError("This request has no offer.")
    return request.offer


def offered_parts(offer: Offer) -> Parts:
    parts = picked(offer.solve.version.document, offer.names)
    return parts | {"runs": [fixed(run, offer.times[run["id"]]) for run in parts["runs"]]}


def broken_rules(scenario: ParsedScenario, times: Times) -> tuple[Violation, ...]:
    """Among the runs that have times."""
    part = scenario.only(times)
    return check(part, roll_out(part, times)).violations


def endangered(*scenarios: Scenario) -> dict[PathRequest, Violation]:
    """Promises that the network no longer allows, as after a new closure. A planner has to reopen them."""
    requests = list(held(*scenarios))
    broken: dict[PathRequest, Violation] = {}
    for scenario in Scenario.objects.filter(pk__in={request.scenario_id for request in requests}):
        owners = {run: one for one in requests if one.scenario_id == scenario.pk for run in offer_of(one).times}
        times = {run: offer_of(request).times[run] for run, request in owners.items()}
        violations = broken_rules(parsed(scenario.document), times)
        broken |= {owners[run]: violation for violation in reversed(violations) for run, _ in violation.trains}
    return broken


class OfferedPaths:
    """The `PromiseGuard` of these promises."""

    def refuse_breach(self, scenario: Scenario, before: ParsedScenario, after: ParsedScenario) -> None:
        for request in held(scenario):
            if moved := next(_moved(request, before, after), None):
                promise = "agreed with" if request.state == State.AGREED else "on offer to"
                way_out = "Reopen the request" if request.state == State.AGREED else "Wait for the operator's answer"
                raise WrongStateError(
                    f"{moved} is {promise} {request.operator} in “{request}”, and must stay as it is. "
                    f"{way_out} to change it."
                )

    def for_solving(self, scenario: Scenario, document: Document) -> Document:
        old, now, kept = parsed(document), parsed(scenario.document), document
        for request in held(scenario):
            if any(_moved(request, now, old)):
                kept = put(kept, picked(scenario.document, request.names))
        return _valid(kept)

    def for_restoring(self, scenario: Scenario, document: Document) -> Document:
        """The negotiations do not go back in time: ended requests stay out, and those in work stay in and free."""
        old, now = by_id(document, "runs"), by_id(scenario.document, "runs")
        requests = list(scenario.requests.filter(taken_revision__gt=0).defer("document"))
        gone = {
            run
            for request in requests
            if request.state in (*CLOSED, State.AGREED)
            for run in request.names["runs"].values()
            if run in old and run not in now and old[run].get("operator") == request.operator
        }
        document = without_runs(document, gone) if gone else document
        for request in (request for request in requests if request.state in IN_WORK):
            if any(run not in old or old[run].get("pinned") for run in request.names["runs"].values()):
                document = put(document, picked(scenario.document, request.names))
        return self.for_solving(scenario, _valid(document))


def _moved(request: PathRequest, before: ParsedScenario, after: ParsedScenario) -> Iterator[str]:
    own = set(request.names["runs"].values())
    for run in request.names["runs"].values():
        if run in before.runs and (run not in after.runs or _path(before.runs[run]) != _path(after.runs[run])):
            yield f"Run {run}"
    links = {_terms(link) for link in after.links}
    for key, kind in LINK_LISTS.items():
        for link in before.links_of(kind):
            is_own = link.id in request.names[key].values() and {link.source.run, link.target.run} <= own
            if is_own and _terms(link) not in links:
                yield f"The {kind} from {link.source.run} to {link.target.run}"


def _path(run: Run) -> object:
    """What is promised. Names, colours, numbers and weights may still change."""
    return run.operator, run.pinned, run.every_s, run.train_days, [replace(stop, wanted=None) for stop in run.stops]


def _terms(link: Link) -> Link:
    return replace(link, weight=0)


def _valid(document: Document) -> Document:
    try:
        parsed(document)
    except BadInputError as error:
        raise WrongStateError(f"The operators' paths do not go with this version. {error.faults[0]}") from error
    return document
