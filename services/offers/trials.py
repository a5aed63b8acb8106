"""Asking privately whether a request would fit."""

from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from services.errors import WrongStateError
from services.jobs.actions import submit
from services.offers.drafting import RequestDraft, forget_trials, refuse_runs_without_date
from services.offers.marks import owners_in, owners_now
from services.offers.models import PathRequest, Trial
from services.offers.notifying import announce
from services.offers.promises import broken_rules, offer_of, promised, taken_up
from services.offers.selectors import get_request
from services.offers.views import meeting
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.solves.masking import Path, SharedTrack, among, shared_tracks
from services.solves.models import Solve
from services.solves.selectors import publication_of, published_solves
from services.teams.rules import REQUEST_PATHS, require
from solver.text.message import phrase


@transaction.atomic
def start_trial(*, user: User, request: PathRequest) -> Trial:
    """It takes the place of the request's earlier one."""
    draft = RequestDraft(user, request.pk, locked=True)
    if not draft.scenario.runs:
        raise WrongStateError(phrase("Add a run first."))
    refuse_runs_without_date(draft.scenario)
    forget_trials(draft.row)
    trial = Trial(request=draft.row, document=draft.document, created_by=user)
    submit(trial)
    announce(draft.row)
    return trial


def latest_trial(*, user: User, request: PathRequest) -> Trial | None:
    require(user, REQUEST_PATHS, get_request(user=user, pk=request.pk).team)
    return request.trials.first()


class Taken(NamedTuple):
    paths: list[Path]
    shared: list[SharedTrack]


def paths_in_the_way(request: PathRequest, own: ParsedScenario) -> list[Path]:
    return what_is_taken(request, own).paths


def what_is_taken(request: PathRequest, own: ParsedScenario) -> Taken:
    """What an operator may know to be taken: promised paths, and the rest of the latest published timetable.

    Nothing comes from requests that have no offer, or from the planners' unpublished work.
    """
    scenario, borrowed = request.scenario, set(request.borrowed.values())
    taken: list[Path] = []
    shared: list[SharedTrack] = []
    for other in promised(scenario).exclude(pk=request.replaces_id or 0):
        offer = offer_of(other)
        solved = parsed_version(offer.solve.version)
        taken += [(solved.runs[run], events) for run, events in offer.solution.items() if run not in borrowed]
        shared += shared_tracks(solved.only(offer.solution))
    rest = _published(solve) if (solve := published_solves(scenario).first()) else Taken([], [])
    shared += rest.shared
    return Taken(_free_of_clashes(own, meeting(own, taken), meeting(own, rest.paths), shared), shared)


def _published(solve: Solve) -> Taken:
    """As members get them, so without what a branch's origin was only asked for. This scenario's requests stay out."""
    solve = solve.start_from if solve.version.is_works and solve.start_from else solve
    requests = taken_up(solve.version.scenario_id)
    if publication := publication_of(solve):
        scenario, solution = parsed(publication.document), publication.solution
        negotiated = owners_now(publication.document, requests)
    else:
        scenario, solution = parsed_version(solve.version), solve.result.solution
        negotiated = owners_in(solve.version, requests)
    paths = [(scenario.runs[run], events) for run, events in solution.items() if run not in negotiated]
    return Taken(paths, shared_tracks(scenario.only([run.id for run, _ in paths])))


def _free_of_clashes(own: ParsedScenario, taken: list[Path], rest: list[Path], shared: list[SharedTrack]) -> list[Path]:
    """A published train that a later offer or closure has displaced will move, so it is left out."""
    paths = [path for path in taken + rest if all(stop.section in own.sections for stop in path[0].stops[1:])]
    paths = [path for path in paths if all(stop.node in own.nodes for stop in path[0].stops)]
    scenario, times = among(own.only(()), {}, paths, shared=shared)
    rank = {id(events): index for index, (_, events) in enumerate(paths)}
    displaced: set[int] = set()
    for violation in broken_rules(scenario, times):
        ranks = {rank[id(times[run])] for run, _ in violation.trains}
        if ranks and ranks.isdisjoint(displaced):
            displaced.add(max(ranks))
    return [path for index, path in enumerate(paths) if index not in displaced]
