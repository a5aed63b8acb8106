"""What has been promised: the paths of open offers, and agreed ones."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import or_

from django.db.models import QuerySet

from services.errors import WrongStateError
from services.offers.losses import keeps_days
from services.offers.marks import Owner, marked
from services.offers.messages import MOVED_LINK
from services.offers.models import Offer, PathRequest
from services.offers.parts import JOINING, Parts, fixed, picked
from services.offers.states import PROMISED, UNSETTLED
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from solver.check import Violation, check
from solver.engine.platforms import with_platforms
from solver.formats.documents import Document
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import with_periods_spelled_out
from solver.formats.scenario.links import LINK_LISTS
from solver.model.errors import BadInputError
from solver.model.links import Link
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.schema.links import LINKS
from solver.schema.runs import RUN
from solver.text.message import phrase


def taken_up(*scenarios: Scenario | int) -> list[PathRequest]:
    """All requests whose runs have ever been in one of these scenarios."""
    requests = PathRequest.objects.filter(scenario__in=scenarios, taken_revision__gt=0)
    return list(requests.select_related("offer").defer("document", "offer__loose").order_by("pk"))


def promised(*scenarios: Scenario) -> QuerySet[PathRequest]:
    requests = PathRequest.objects.filter(scenario__in=scenarios, state__in=PROMISED)
    return requests.select_related("offer").defer("document").order_by("pk")


def held(*scenarios: Scenario) -> QuerySet[PathRequest]:
    """Fixed in the working copy. An agreed path stands aside there while the change that replaces it is worked on."""
    return promised(*scenarios).exclude(changes__state__in=UNSETTLED)


def offer_of(request: PathRequest) -> Offer:
    if request.offer is None:
        raise WrongStateError(phrase("This request has no offer."))
    return request.offer


def offered_parts(offer: Offer) -> Parts:
    """What is promised are dates, so the runs do not follow when a period is changed."""
    parts, calendar = picked(offer.solve.version.document, offer.names), calendar_of(offer.solve.version.document)
    parts["runs"] = [with_periods_spelled_out(run, "runs", calendar) for run in parts["runs"]]
    owners = {name: Owner(offer.request, asked) for asked, name in offer.names["runs"].items()}
    runs = [marked(fixed(run, offer.solution[run["id"]]), owners[run["id"]], offer.number) for run in parts["runs"]]
    return parts | {"runs": runs}


def alone_on(document: Document, offer: Offer) -> ParsedScenario | None:
    """The offered runs on the document's network. None if that lacks a station or section which they need."""
    network = {key: value for key, value in document.items() if key not in JOINING}
    try:
        return parsed(network | {"runs": offered_parts(offer)["runs"]})
    except BadInputError:
        return None


def broken_rules(scenario: ParsedScenario, times: Times) -> tuple[Violation, ...]:
    """Among the runs that have times. A promise is of times, so any train may take another platform."""
    part = scenario.only(times)
    return check(part, roll_out(part, with_platforms(part, times, movable=part.runs))).violations


def endangered(*scenarios: Scenario) -> dict[PathRequest, Violation]:
    """Promises that the network no longer allows, as after a new closure. A planner has to reopen them."""
    requests = list(promised(*scenarios))
    in_place = set(held(*scenarios).values_list("pk", flat=True)) if requests else set()
    broken: dict[PathRequest, Violation] = {}
    for scenario in Scenario.objects.filter(pk__in={request.scenario_id for request in requests}):
        own = [request for request in requests if request.scenario_id == scenario.pk]
        owners = {run: request for request in own if request.pk in in_place for run in offer_of(request).solution}
        times = reduce(or_, (offer_of(request).solution for request in own if request.pk in in_place), Solution())
        violations = broken_rules(parsed(scenario.document), times)
        broken |= {owners[run]: violation for violation in reversed(violations) for run, _ in violation.trains}
        for request in (request for request in own if request.pk not in in_place):
            alone = alone_on(scenario.document, offer_of(request))
            if alone and (violations := broken_rules(alone, offer_of(request).solution)):
                broken[request] = violations[0]
    return broken


def moved_parts(request: PathRequest, before: ParsedScenario, after: ParsedScenario) -> Iterator[str]:
    """Names each of the request's runs and links that is no longer as it was promised."""
    own = set(request.names["runs"].values())
    for run in request.names["runs"].values():
        old, new = before.runs.get(run), after.runs.get(run)
        if old and not (new and _is_kept(old, new, after) and _has_its_days(request, old, new)):
            yield phrase("Run {run}", run=run)
    links = {_terms(link) for link in after.links}
    for key, kind in LINK_LISTS.items():
        for link in before.links_of(kind):
            is_own = link.id in request.names[key].values() and {link.source.run, link.target.run} <= own
            if is_own and _terms(link) not in links:
                yield MOVED_LINK[kind](source=link.source.run, target=link.target.run)


def _is_kept(old: Run, new: Run, scenario: ParsedScenario) -> bool:
    """The category is part of the promise only where a headway on the run's way depends on it."""
    if RUN.promised(replace(old, train_days=new.train_days)) != RUN.promised(new) or new.drop_cost is not None:
        return False
    sections = (scenario.sections[stop.section] for stop in new.stops[1:])
    return old.category == new.category or not any(
        section.has_headway_for(run.category) for section in sections for run in (old, new)
    )


def _has_its_days(request: PathRequest, old: Run, new: Run) -> bool:
    """Judged by the offer, since the calendar may have gained dates of which that says nothing."""
    if old.calendar == new.calendar and old.train_days == new.train_days:
        return True
    offered = parsed_version(offer_of(request).solve.version).runs.get(old.id, old)
    return keeps_days(offered, new)


def _terms(link: Link) -> object:
    return link.kind, LINKS[link.kind].promised(link)
