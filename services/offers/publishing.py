"""A timetable as members get it: with each agreed path at its agreed times, and no other run of a request.

It is worked out when it is read, so a published timetable follows what is agreed or withdrawn afterwards.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from functools import lru_cache

from services.offers.marks import (
    Owner,
    Owners,
    mark_of,
    marked_offer,
    marked_requests,
    owners_in,
    runs_of,
    runs_of_deleted_requests,
)
from services.offers.models import DeletedRequest, PathRequest
from services.offers.parts import is_valid, put, room_for, with_run_ids, without_runs
from services.offers.promises import broken_rules, offer_of, offered_parts, taken_up
from services.offers.states import State
from services.scenarios.models import Version
from services.scenarios.parsing import parsed, parsed_version
from services.scenarios.promises import Publication
from services.solves.models import Result
from solver.editing.edits import by_id
from solver.editing.empty_runs import empty_runs_of
from solver.engine.platforms import with_platforms
from solver.formats.documents import Document
from solver.model.runs import Run
from solver.model.solution import Solution
from solver.works.stand_ins import replaced_run


def as_published(version: Version, solution: Solution) -> Publication | None:
    """None if members may get the timetable as it is."""
    requests = PathRequest.objects.filter(scenario__team=version.scenario.team_id, taken_revision__gt=0)
    has_marks = _has_marks(version.pk, version.created_at)
    requests = requests if has_marks else requests.filter(scenario=version.scenario_id)
    states = tuple(requests.order_by("pk").values_list("pk", "state", "offer"))
    if not states and not (has_marks and DeletedRequest.objects.filter(team=version.scenario.team_id).exists()):
        return None
    return _as_published(version.pk, version.created_at, solution, states)


@lru_cache(maxsize=1024)
def _has_marks(pk: int, _created_at: datetime) -> bool:
    return any(map(mark_of, Version.objects.values_list("document", flat=True).get(pk=pk)["runs"]))


@lru_cache(maxsize=8)
def _as_published(pk: int, _created_at: datetime, solution: Solution, _states: object) -> Publication | None:
    """Every member asks for the same, until one of the team's requests takes a step."""
    version = Version.objects.get(pk=pk)
    if version.is_works:
        return _works_as_published(version, solution)
    # A branch has runs that were requested in the scenario that it came from.
    origins = PathRequest.objects.filter(
        pk__in=marked_requests(version.document), scenario__team__scenarios=version.scenario_id
    )
    requests = taken_up(version.scenario_id, *origins.values_list("scenario", flat=True))
    owners = owners_in(version, requests)
    not_agreed = [one for one in requests if one.state != State.AGREED and runs_of(one, owners)]
    due = [one for one in requests if one.state == State.AGREED and _is_due(one, version, solution, owners)]
    deleted = runs_of_deleted_requests(version)
    if not (not_agreed or due or deleted):
        return None
    out = {*deleted, *(name for name, owner in owners.items() if owner.request in not_agreed)}
    out |= {*empty_runs_of(version.document, out), *(name for name, owner in owners.items() if owner.request in due)}
    lacking = [one for one in due if not is_valid(_amended(version, solution, owners, out, [one])[0])]
    while True:
        put_in = [one for one in due if one not in lacking]
        document, amended, placed = _amended(version, solution, owners, out, put_in)
        violations = broken_rules(parsed(document), amended) if put_in else ()
        if not (clashing := {placed[run] for one in violations for run, _ in one.trains if run in placed}):
            break
        lacking += [one for one in put_in if one in clashing]
    if put_in:
        amended = with_platforms(parsed(document), amended, movable=amended)
    return Publication(
        document=document,
        solution=amended,
        left_out=(*_titles(not_agreed), *dict.fromkeys(deleted.values())),
        put_in=_titles(put_in),
        lacking=_titles(lacking),
    )


def _works_as_published(version: Version, solution: Solution) -> Publication | None:
    """Without what members do not get of its base. A path that the base gains was never planned round the works."""
    base = Result.objects.get(solve=version.solves.values("start_from")[:1])
    if (amended := as_published(base.solve.version, base.solution)) is None:
        return None
    out = {run for run, times in base.solution.items() if amended.solution.get(run) != times}
    leaving = {run["id"] for run in version.document["runs"] if (replaced_run(run) or run["id"]) in out}
    return Publication(
        document=without_runs(version.document, leaving),
        solution=solution.without(leaving),
        left_out=amended.left_out,
        lacking=(*amended.put_in, *amended.lacking),
    )


def _titles(requests: Sequence[PathRequest]) -> tuple[str, ...]:
    return tuple(request.title for request in requests)


def _is_due(request: PathRequest, version: Version, solution: Solution, owners: Owners) -> bool:
    """Whether an agreed path has to be put into the timetable."""
    offer, own = offer_of(request), runs_of(request, owners)
    runs = by_id(version.document, "runs")
    is_copy_of_offer = bool(own) and all(marked_offer(runs[name]) == offer.number for name in own.values())
    is_concerned = own or any(_is_kin(request, owner.request) for owner in owners.values())
    if request.scenario_id != version.scenario_id and (is_copy_of_offer or not is_concerned):
        return False  # A branch may do as it likes with its copy of an agreed path, but not publish another wish.
    agreed_times = {asked: offer.solution[name] for asked, name in offer.names["runs"].items()}
    if {asked: solution.get(name) for asked, name in own.items()} != agreed_times:
        return True
    if is_copy_of_offer and all(runs[name].get("pinned") for name in own.values()):
        return False  # As most are, which saves reading each offer's version.
    solved, agreed = parsed_version(version).runs, parsed_version(offer.solve.version).runs
    return any(_trains(solved[own[asked]]) != _trains(agreed[name]) for asked, name in offer.names["runs"].items())


def _is_kin(a: PathRequest, b: PathRequest) -> bool:
    return a.pk == b.replaces_id or b.pk == a.replaces_id


def _trains(run: Run) -> object:
    return run.operator, run.every_s, run.train_days, [(stop.node, stop.section, stop.boarding) for stop in run.stops]


def _amended(
    version: Version, solution: Solution, owners: Owners, out: Collection[str], put_in: Sequence[PathRequest]
) -> tuple[Document, Solution, dict[str, PathRequest]]:
    """Without the runs `out`, and with those of `put_in` as agreed. Also whose each of the latter is."""
    leaving = {name for name in out if name not in owners or owners[name].request not in put_in}
    document = without_runs(version.document, leaving) if leaving else version.document
    wanted = {Owner(one, asked): name for one in put_in for asked, name in offer_of(one).names["runs"].items()}
    ids = room_for(document, {name: wanted[one] for name, one in owners.items() if one in wanted}, wanted.values())
    document = with_run_ids(document, ids)
    amended = solution.without(leaving).renamed({run: ids.get(run, run) for run in (*solution, *solution.dropped)})
    for request in put_in:
        document = put(document, offered_parts(offer_of(request)))
        amended |= offer_of(request).solution
    return document, amended, {name: owner.request for owner, name in wanted.items()}
