"""Checks whether a solve's times can be offered for a request."""

from dataclasses import replace
from functools import reduce
from operator import or_

from services.errors import WrongStateError
from services.offers.losses import keeps_days, kept_trains, losses_of
from services.offers.marks import owners_in, runs_of
from services.offers.models import Offer, PathRequest
from services.offers.parts import JOINING, Names, picked
from services.offers.placing import with_offer
from services.offers.promises import broken_rules, held, offer_of, promised, taken_up
from services.offers.selectors import terms_of
from services.offers.wishes import requested_times
from services.scenarios.models import Version
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.solves.models import Result, Solve
from solver.editing.edits import by_id
from solver.formats.scenario import on_screen
from solver.formats.scenario.links import LINK_LISTS
from solver.model.errors import BadInputError
from solver.model.links import Link
from solver.model.runs import Run
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.text.faults import fault_in_words
from solver.text.message import phrase
from solver.text.names import link_name


def prepare_offer(request: PathRequest, solve: Solve) -> Offer:
    """Not yet saved. It may lack single trains, but no run, stop or link, and keeps clear of all that is promised."""
    solve.refresh_from_db(fields=["state"])
    if solve.is_active:
        raise WrongStateError(phrase("This solve has not ended. Wait for it or stop it, then offer."))
    if (times := Result.objects.get(solve=solve).solution) is None:
        raise WrongStateError(phrase("This solve has no timetable to offer."))
    solved = parsed_version(solve.version)
    if times.dropped & set(request.names["runs"].values()):
        raise WrongStateError(
            phrase("The request gave way in this timetable. Offer from another, or refuse the request.")
        )
    _refuse_missing_runs(request, solve.version, times)
    names = request.names | _link_names(request, solved)
    terms, now = terms_of(request.team), by_id(request.scenario.document, "runs")
    offer = Offer(
        request=request,
        number=request.offer.number + 1 if request.offer else 1,
        solve=solve,
        names=names,
        kept=_kept(request, solved, times),
        solution=times.only(request.names["runs"].values()),
        loose=[
            now[run["id"]] if len(now.get(run["id"], {}).get("stops", ())) == len(run["stops"]) else run
            for run in picked(solve.version.document, names)["runs"]
        ],
        passenger_shift_s=terms.passenger_shift_s,
        freight_shift_s=terms.freight_shift_s,
    )
    if solve.source:  # Times from a file were never checked.
        _refuse_clash(offer, solved, times)
    _refuse_broken_promises(request, offer)
    return offer


def _refuse_missing_runs(request: PathRequest, version: Version, times: Times) -> None:
    own, solved = runs_of(request, owners_in(version, taken_up(request.scenario))), parsed_version(version).runs
    if not own and version.revision < request.taken_revision:
        raise WrongStateError(phrase("This solve is of a version from before the request was taken up. Solve again."))
    for asked, name in request.names["runs"].items():
        if asked not in own and name in by_id(request.scenario.document, "runs"):
            raise WrongStateError(phrase("This timetable lacks run {name}. Solve again.", name=name))
        if own.get(asked) not in times or solved[own[asked]].operator != request.operator:
            raise _incomplete(phrase("This timetable lacks run {name}.", name=name))
        if own[asked] != name:
            raise WrongStateError(
                phrase("Run {run} has been renamed to {name} since this solve. Solve again.", run=own[asked], name=name)
            )
        if _stops(solved[name]) != _stops(request.asked.runs[asked]):
            raise _incomplete(phrase("This timetable has other stops for run {name} than were requested.", name=name))


def _stops(run: Run) -> object:
    return [(stop.node, stop.boarding) for stop in run.stops]


def _kept(request: PathRequest, solved: ParsedScenario, times: Times) -> dict[str, object]:
    requested, cut = requested_times(parsed(request.document)), {}
    for run in request.asked.runs.values():
        name = request.names["runs"][run.id]
        if (kept := kept_trains(run, requested[run.id], solved.runs[name], times[name])) is None:
            raise _incomplete(
                phrase("This timetable has trains or days for run {name} that were not requested.", name=name)
            )
        if any(losses_of(run, kept)) or kept.first > 1:
            cut[run.id] = kept._asdict()
    return dict(cut)


def _link_names(request: PathRequest, solved: ParsedScenario) -> Names:
    """A link is known by the events that it joins, since its id may have been changed."""
    runs, names = request.names["runs"], {key: dict(request.names.get(key, {})) for key in JOINING}

    def joins(link: Link, asked: Link) -> bool:
        ends = ((link.source, asked.source), (link.target, asked.target))
        return all((end.run, end.event) == (runs[wanted.run], wanted.event) for end, wanted in ends)

    for key, kind in LINK_LISTS.items():
        for asked in request.asked.links_of(kind):
            if not (ids := [link.id for link in solved.links_of(kind) if joins(link, asked)]):
                raise _incomplete(phrase("This timetable lacks {link}.", link=link_name(request.asked, asked)))
            if names[key][asked.id] not in ids:
                names[key][asked.id] = ids[0]
    return names


def _incomplete(lack: str) -> WrongStateError:
    way_out = phrase(
        "An offer may only leave out single trains. Copy the request's runs in again and solve, or refuse it."
    )
    return WrongStateError(f"{lack} {way_out}")


def _refuse_broken_promises(request: PathRequest, offer: Offer) -> None:
    """On the network as it is now, which may have gained a closure since the solve."""
    try:
        now = parsed(with_offer(request, offer))
    except BadInputError as error:
        fault = on_screen(error).faults[0]
        raise WrongStateError(
            phrase("The scenario has changed since this solve; solve again. {fault}", fault=fault_in_words(fault))
        ) from error
    solved = parsed_version(offer.solve.version).runs
    if not all(keeps_days(solved[run], now.runs[run]) for run in offer.solution):
        raise WrongStateError(
            phrase("The calendar has changed since this solve, and with it these trains' dates. Solve again.")
        )
    fixed = list(held(request.scenario))
    times = reduce(or_, (offer_of(other).solution for other in fixed), Solution())
    _refuse_clash(offer, now, times | offer.solution)
    for other in promised(request.scenario).exclude(pk__in=[request.replaces_id or 0, *(one.pk for one in fixed)]):
        aside = offer_of(other)
        theirs, ours = parsed_version(aside.solve.version).only(aside.solution), now.only(offer.solution)
        both = replace(
            ours,
            nodes={**theirs.nodes, **now.nodes},
            sections={**theirs.sections, **now.sections},
            runs={**theirs.runs, **ours.runs},
            links=theirs.links + ours.links,
        )
        _refuse_clash(offer, both, aside.solution | offer.solution)


def _refuse_clash(offer: Offer, scenario: ParsedScenario, times: Times) -> None:
    for violation in broken_rules(scenario, times):
        if any(run in offer.solution for run, _ in violation.trains):
            raise WrongStateError(
                phrase("These times cannot be offered; solve again. {violation}", violation=violation.message)
            )
