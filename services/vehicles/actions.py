from django.contrib.auth.models import User
from django.db import transaction

from services.errors import WrongStateError
from services.jobs.actions import request_stop
from services.remedies.actions import start_search
from services.remedies.models import Goal
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.selectors import plan_of
from services.teams.rules import SOLVE, require
from services.vehicles.models import SavingSearch
from solver.analysis.fleet import LEAST_TURN_S, fleets
from solver.model.errors import BadInputError
from solver.text.calendar import why_no_day
from solver.text.message import phrase


@transaction.atomic
def seek_saving(
    *,
    user: User,
    solve: Solve,
    fleet: str,
    day: str | None = None,
    least_turn_s: int = LEAST_TURN_S,
    time_limit: float = SolveOptions.time_limit,
) -> SavingSearch:
    """`fleet` may also be a line, for the fleet that works it. Asking again while it searches changes nothing."""
    require(user, SOLVE, solve.team)
    solve.version.scenario.refuse_if_archived()
    solve.version.refuse_if_works()
    if solve.is_active or not solve.result.has_timetable:
        raise WrongStateError(phrase("A vehicle can be saved only in the timetable of a solve that has ended."))
    plan = plan_of(solve)
    if day and plan.scenario.calendar.find(day) is None:
        raise BadInputError.at("day", why_no_day(plan.scenario.calendar, day))
    counted = fleets(plan, on := plan.scenario.choose_day(day))
    if not (named := [one for one in counted if one.name == fleet] or [one for one in counted if fleet in one.lines]):
        raise BadInputError.at(
            "fleet", phrase("no fleet or line “{fleet}” has a train on that day", fleet=f"{fleet:.60}")
        )
    if len(named) > 1:
        raise BadInputError.at(
            "fleet", phrase("that line has several fleets; name one, such as “{fleet}”", fleet=named[0].name)
        )
    asked = {"fleet": named[0].name, "day": str(on), "least_turn_s": least_turn_s}
    job = start_search(user=user, solve=solve, goal=Goal.VEHICLE, time_limit=time_limit)
    search, _ = SavingSearch.objects.get_or_create(job=job, defaults=asked)
    if any(getattr(search, key) != value for key, value in asked.items()):
        raise WrongStateError(phrase("Another search for a vehicle is under way in this timetable. Stop it, or wait."))
    return search


def stop_saving(*, user: User, search: SavingSearch) -> None:
    require(user, SOLVE, search.job.solve.team)
    request_stop(search.job)
