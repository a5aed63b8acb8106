"""Creates the example team: a negotiation under way, which its owner can view in each role.

It makes no account and signs nobody in as somebody else. The user gets a team of their own, in which they are the only
member and may change their own role. Every rule then applies to them as to anyone who has that role.
"""

from itertools import accumulate
from pathlib import Path
from secrets import token_hex
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from services.errors import ForbiddenError, NotFoundError, found
from services.offers import actions
from services.offers.discussing import comment_on
from services.offers.drafting import create_request
from services.offers.models import PathRequest, Rehearsal
from services.offers.wishes import least_step_s
from services.scenarios.actions import create_scenario, current_version
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed_version
from services.solves.actions import keep_given_times, publish_solve
from services.solves.models import Solve
from services.teams.models import Role, Team
from services.teams.rules import EDIT_PLANS, teams_where
from solver.formats.documents import read_json
from solver.model.clock import parse_clock
from solver.text.message import phrase


class ExampleRole(NamedTuple):
    label: str
    role: Role
    operator: str = ""


SIDES = {
    "planner": ExampleRole(phrase("Planner"), Role.PLANNER),
    "lake": ExampleRole("Lake Rail", Role.OPERATOR, "Lake Rail"),
    "mountain": ExampleRole("Mountain Rail", Role.OPERATOR, "Mountain Rail"),
    "observer": ExampleRole(phrase("Observer"), Role.OBSERVER),
}


@transaction.atomic
def open_example(*, user: User, afresh: bool = False) -> Team:
    """The user's own, which is made on the first visit."""
    User.objects.select_for_update().get(pk=user.pk)
    if rehearsal := Rehearsal.objects.filter(owner=user).first():
        team = rehearsal.team
        if afresh:
            take_side(user=user, team=team, side="planner")
            team.scenarios.all().delete()
            _play(user, team)
        return team
    if not teams_where(user, EDIT_PLANS):
        raise ForbiddenError(phrase("Only planners and admins may open the example."))
    team = Team.objects.create(slug=f"example-{token_hex(4)}", name="Negotiation example")
    team.memberships.create(user=user, role=Role.PLANNER)
    Rehearsal.objects.create(team=team, owner=user)
    _play(user, team)
    return team


def side_taken(*, user: User, team: Team) -> str | None:
    """None in any team but the user's example."""
    if not Rehearsal.objects.filter(team=team, owner=user).exists() or team.memberships.exclude(user=user).exists():
        return None
    member = found(team.memberships.all(), user=user)
    return next((name for name, side in SIDES.items() if side[1:] == (member.role, member.operator)), "planner")


def take_side(*, user: User, team: Team, side: str) -> None:
    """Once somebody else has been added, the team has secrets of its own, and this ends."""
    if side not in SIDES or side_taken(user=user, team=team) is None:
        raise NotFoundError(phrase("There is no such side to take."))
    team.memberships.filter(user=user).update(role=SIDES[side].role, operator=SIDES[side].operator)


def _play(user: User, team: Team) -> None:
    example = read_json(Path(__file__).with_suffix(".json"))
    scenario = create_scenario(user=user, team=team, document=example["scenario"])

    def playing(side: str) -> User:
        take_side(user=user, team=team, side=side)
        return user

    def written(side: str, name: str) -> PathRequest:
        parts = example["requests"][name]
        return create_request(user=playing(side), scenario=scenario, title=parts["title"], parts=parts)

    def offered(side: str) -> PathRequest:
        request = written(side, side)
        actions.submit(user=user, request=request)
        actions.take(user=playing("planner"), request=request)
        return actions.make_offer(user=user, request=request, solve=_timetable(user, scenario, example["departures"]))

    lake = offered("lake")
    actions.accept(user=playing("lake"), request=lake, offer=lake.offer_id or 0)
    publish_solve(user=playing("planner"), solve=found(Solve.objects.all(), version__scenario=scenario))
    mountain = offered("mountain")
    text = "This one meets the first cable car, so three minutes later is as much as we can take."
    comment_on(user=playing("mountain"), request=mountain, text=text, kind="train", ref="MX up", repetition=2)
    for side, name in (("lake", "peak"), ("mountain", "timber")):
        actions.submit(user=user, request=written(side, name))
    written("lake", "boat")
    playing("planner")


def _timetable(user: User, scenario: Scenario, departures: dict[str, str]) -> Solve:
    """Given times, since the web process never solves. An offer checks them like any from a file."""
    version = current_version(user=user, scenario=scenario)
    times = {
        run.id: list(
            accumulate(
                (least_step_s(run, event) for event in range(1, run.event_count)),
                initial=parse_clock(departures[run.id]) or 0,
            )
        )
        for run in parsed_version(version).runs.values()
    }
    return keep_given_times(user=user, version=version, times=times, source="the example")
