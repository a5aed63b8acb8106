"""Whether a solve's times can be offered."""

from dataclasses import replace

from services.errors import WrongStateError
from services.offers.models import Offer, PathRequest
from services.offers.parts import picked
from services.offers.placing import with_offer
from services.offers.promises import broken_rules, held, offer_of, promised
from services.offers.selectors import terms_of
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.solves.models import Result, Solve
from solver.editing.edits import by_id
from solver.formats.scenario.links import LINK_LISTS
from solver.model.errors import BadInputError
from solver.model.scenario import Run
from solver.model.timetable import Times
from solver.text.names import link_name


def prepare_offer(request: PathRequest, solve: Solve) -> Offer:
    """Not yet saved. Refused unless it has all that was requested, and keeps clear of all that is promised."""
    solve.refresh_from_db(fields=["state"])
    if solve.is_active:
        raise WrongStateError("This solve has not ended. Wait for it or stop it, then offer.")
    if (times := Result.objects.get(solve=solve).times) is None:
        raise WrongStateError("This solve has no timetable to offer.")
    if solve.version.revision < request.taken_revision:
        raise WrongStateError("This solve is of a version from before the request was taken up. Solve again.")
    solved = parsed_version(solve.version)
    _refuse_incomplete(request, solved, times)
    terms, now = terms_of(request.team), by_id(request.scenario.document, "runs")
    offer = Offer(
        request=request,
        number=request.offer.number + 1 if request.offer else 1,
        solve=solve,
        names=request.names,
        times={name: times[name] for name in request.names["runs"].values()},
        loose=[
            now[run["id"]] if len(now.get(run["id"], {}).get("stops", ())) == len(run["stops"]) else run
            for run in picked(solve.version.document, request.names)["runs"]
        ],
        passenger_shift_s=terms.passenger_shift_s,
        freight_shift_s=terms.freight_shift_s,
    )
    if solve.source:  # Times from a file were never checked.
        _refuse_clash(offer, solved, times)
    _refuse_broken_promises(request, offer)
    return offer


def _refuse_incomplete(request: PathRequest, solved: ParsedScenario, times: Times) -> None:
    def refusal(lack: str) -> WrongStateError:
        return WrongStateError(f"A request is all or nothing, and this timetable {lack}.")

    names = request.names["runs"]
    for run in request.asked.runs.values():
        if names[run.id] not in times or solved.runs[names[run.id]].operator != request.operator:
            raise refusal(f"lacks run {names[run.id]}")
        if _trains(solved.runs[names[run.id]]) != _trains(run):
            raise refusal(f"has other trains, days or stops for run {names[run.id]}")
    joined = {(link.kind, link.id, link.source, link.target) for link in solved.links}
    for key, kind in LINK_LISTS.items():
        for link in request.asked.links_of(kind):
            ends = (replace(end, run=names[end.run]) for end in (link.source, link.target))
            if (kind, request.names[key][link.id], *ends) not in joined:
                raise refusal(f"lacks {link_name(request.asked, link)}")


def _trains(run: Run) -> object:
    return run.shift_s(run.repeat), run.train_days, [(stop.node, stop.boarding) for stop in run.stops]


def _refuse_broken_promises(request: PathRequest, offer: Offer) -> None:
    """On the network as it is now, which may have gained a closure since the solve."""
    try:
        now = parsed(with_offer(request, offer))
    except BadInputError as error:
        raise WrongStateError(f"The scenario has changed since this solve; solve again. {error.faults[0]}") from error
    fixed = list(held(request.scenario))
    times = {run: events for other in fixed for run, events in offer_of(other).times.items()}
    _refuse_clash(offer, now, times | offer.times)
    for other in promised(request.scenario).exclude(pk__in=[request.replaces_id or 0, *(one.pk for one in fixed)]):
        aside = offer_of(other)
        theirs, ours = parsed_version(aside.solve.version).only(aside.times), now.only(offer.times)
        both = replace(
            ours,
            nodes={**theirs.nodes, **now.nodes},
            sections={**theirs.sections, **now.sections},
            runs={**theirs.runs, **ours.runs},
            links=theirs.links + ours.links,
        )
        _refuse_clash(offer, both, aside.times | offer.times)


def _refuse_clash(offer: Offer, scenario: ParsedScenario, times: Times) -> None:
    for violation in broken_rules(scenario, times):
        if any(run in offer.times for run, _ in violation.trains):
            raise WrongStateError(f"These times cannot be offered; solve again. {violation}")
