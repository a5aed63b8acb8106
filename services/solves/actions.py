from collections.abc import Sequence
from dataclasses import asdict

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.errors import NotFoundError, WrongStateError
from services.fields import storable
from services.jobs.actions import request_stop, submit, update_job
from services.jobs.models import State
from services.scenarios.actions import current_version, lock_scenario, version_to_solve
from services.scenarios.housekeeping import open_scenario
from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import parsed_version
from services.solves import messages
from services.solves.models import Result, Solve
from services.solves.notifying import published, tell_members
from services.solves.options import SolveOptions
from services.solves.passengers import refuse_day_without_passengers
from services.solves.selectors import last_timetable, publication_of, published_solves
from services.teams.rules import EDIT_PLANS, PUBLISH, SOLVE, require
from solver.engine.platforms import with_platforms
from solver.model.errors import BadInputError, Fault
from solver.model.timetable import Times
from solver.text.message import phrase


@transaction.atomic
def request_solve(
    *,
    user: User,
    version: Version,
    options: SolveOptions,
    start_from: Solve | None = None,
    free_runs: Sequence[str] = (),
) -> Solve:
    team = version.scenario.team
    require(user, SOLVE, team)
    if start_from and start_from.team != team:
        raise NotFoundError(phrase("There is no such solve to start from."))
    if start_from and options.keep_trains and not start_from.result.has_timetable:
        raise WrongStateError(phrase("That solve has no timetable to stay close to."))
    version = version_to_solve(user=user, version=version)
    if options.day is not None:
        refuse_day_without_passengers(parsed_version(version), options.day)
    solve = Solve(
        version=version, options=asdict(options), start_from=start_from, free_runs=list(free_runs), created_by=user
    )
    submit(solve)
    Result.objects.create(solve=solve)
    return solve


@transaction.atomic
def solve_working_copy(
    *,
    user: User,
    scenario: Scenario,
    options: SolveOptions,
    message: str = "",
    start_from: Solve | None = None,
    free_runs: Sequence[str] = (),
) -> Solve:
    """The Solve button: freeze a version if anything changed, and search on from the scenario's last timetable."""
    require(user, SOLVE, scenario.team)
    version = current_version(user=user, scenario=scenario, message=message, is_automatic=not message)
    start_from = start_from or last_timetable(user=user, scenario=scenario)
    return request_solve(user=user, version=version, options=options, start_from=start_from, free_runs=free_runs)


@transaction.atomic
def keep_given_times(*, user: User, version: Version, times: Times, source: str) -> Solve:
    """Store the times that the file `source` gave. They have no status, and may well break rules."""
    require(user, EDIT_PLANS, version.scenario.team)
    runs = parsed_version(version).runs
    misfits = [name for name in times if name not in runs or len(times[name]) != runs[name].event_count]
    if misfits:
        raise BadInputError(
            Fault(
                phrase("{source}, run {run}", source=source, run=name),
                phrase("the version has no run with these stops"),
            )
            for name in misfits
        )
    solve = Solve.objects.create(
        version=version, source=storable(source), state=State.FINISHED, ended_at=timezone.now(), created_by=user
    )
    Result.objects.create(solve=solve, solution=with_platforms(parsed_version(version), times), revision=1)
    return solve


def stop_solve(*, user: User, solve: Solve) -> None:
    """The best timetable so far is kept."""
    require(user, SOLVE, solve.team)
    request_stop(solve)


@transaction.atomic
def publish_solve(*, user: User, solve: Solve) -> None:
    """Make it the timetable that members get. Its times must not change any more, so the solve must have ended."""
    require(user, PUBLISH, solve.team)
    scenario = lock_scenario(user, solve.version.scenario)
    open_scenario(user=user, scenario=scenario)
    solve.refresh_from_db(fields=["state"])
    if solve.is_active:
        raise WrongStateError(phrase("This solve has not ended. Wait for it or stop it, then publish."))
    if not Result.objects.filter(solve=solve, revision__gt=0).exists():
        raise WrongStateError(phrase("This solve has no timetable to publish."))
    if (publication := publication_of(solve)) and (lacking := publication.lacking):
        raise WrongStateError(
            phrase(
                "This timetable has no room for the agreed path “{lacking}”. Solve again, and publish that result.",
                lacking=lacking[0],
            )
        )
    if published_solves(scenario).first() != solve:
        update_job(solve, {}, published_at=timezone.now(), published_by=user)
        tell_members(user, scenario, messages.PUBLISHED(scenario=scenario.name), messages.IT_IS(result=solve.pk))
        published.send(Solve, user=user, solve=solve)


@transaction.atomic
def unpublish_solve(*, user: User, solve: Solve) -> None:
    """Members no longer see it. They get the one that was published before it, if there is one."""
    require(user, PUBLISH, solve.team)
    scenario = lock_scenario(user, solve.version.scenario)
    scenario.refuse_if_archived()
    if published_solves(scenario).filter(pk=solve.pk).exists():
        update_job(solve, {}, published_at=None)
        current = published_solves(scenario).first()
        title = messages.WITHDRAWN(result=solve.pk, scenario=scenario.name)
        text = messages.NOW_PUBLISHED(result=current.pk) if current else messages.NONE_PUBLISHED()
        tell_members(user, scenario, title, text)
