"""A team that has one of everything, for routes.txt. `conftest` offers the fixture."""

import json

import pytest

from services.comments.actions import start_thread
from services.comparisons.models import Study
from services.dossiers.actions import save_dossier
from services.dossiers.models import EditionFiles
from services.dossiers.outline import Outline, VariantChoice
from services.imports.actions import start_import
from services.inbox.selectors import inbox_of
from services.offers import actions
from services.offers.trials import start_trial
from services.scenarios.actions import create_scenario, freeze_version, save_network_to_library
from services.solves.actions import keep_given_times
from services.teams.accounts import issue_reset_link
from services.teams.actions import issue_api_token
from services.teams.members import invite
from services.vehicles.models import SavingSearch
from services.works.actions import send_offers
from tests.conftest import member
from tests.guards.routes import FEED
from tests.negotiation import LONG_AGO, wish
from tests.two_operators import SECRET, TIMES, two_operators
from tests.worker import work
from tests.works import plan_works

STARTS = {"R1": "08:00", "R2": "08:02", "R3": "08:04"}


@pytest.fixture
def users(admin, planner, operator, rival, observer, outsider):
    named = {"admin": admin, "planner": planner, "operator": operator, "rival": rival, "observer": observer}
    for user in (*named.values(), outsider):
        inbox_of(user=user)  # It is made at the first look, which would count as a change.
    return named | {"outsider": outsider, "anonymous": None}


@pytest.fixture
def ids(users, team, scenario, version, published, queued, talks):
    admin, planner = users["admin"], users["planner"]
    thread = start_thread(user=planner, scenario=scenario, kind="scenario", text=f"@admin @operator {SECRET}")
    read, unread = (start_import(user=planner, team=team, name=f"{SECRET}.zip", content=FEED) for _ in range(2))
    invitation, invitation_link = invite(user=admin, team=team, role="observer")
    invite(user=admin, team=team, role="operator", operator=SECRET)
    issue_api_token(user=planner, name=SECRET)
    remedy = {"title": SECRET, "changes": [], "effects": [], "runs": [], "harm": 0, "edits": [], "solution": TIMES}
    rows = {
        "planner": planner,
        "scenario": scenario,
        "version": version,
        "published": published,
        "queued": queued,
        "unpublished": keep_given_times(user=planner, version=version, times=TIMES, source="today.csv"),
        "remedy": published.remedies.create(**remedy),
        "saving": SavingSearch.objects.create(
            job=published.remedy_searches.create(goal="vehicle", time_limit=1, state="finished"),
            fleet=SECRET,
            day="mon",
            least_turn_s=300,
        ),
        "study": Study.objects.create(kind=Study.Kind.DELAYS, after=published, parameters={}, created_by=planner),
        "network": save_network_to_library(user=planner, scenario=scenario, name=SECRET),
        "thread": thread,
        "comment": thread.comments.get(),
        "notification": admin.memberships.get().notifications.get(kind="mention"),
        "read": work(read),
        "unread": unread,
        "member": member("operator", name=f"{SECRET}-clerk", operator=SECRET).memberships.get(),
        "invitation": invitation,
        "token": planner.api_tokens.get(),
        **_requests(talks),
        **_study(planner, scenario, published),
        **_works(planner, team),
    }
    reset_link = issue_reset_link(user=admin, member=users["observer"].memberships.get())
    return {name: row.pk for name, row in rows.items()} | {
        "invitation_secret": invitation_link.split("/")[-2],
        "reset_secret": reset_link.split("/")[-2],
        "document": json.dumps(two_operators()),
        "wish": json.dumps(wish()),
    }


def _requests(talks):
    operator = talks.operator
    agreed, offered, in_work = (talks.taken(operator, wish(name)) for name in STARTS)
    solve = talks.timetable(STARTS)
    agreed, offered = (
        actions.make_offer(user=talks.planner, request=row, solve=solve, comment_until=LONG_AGO)
        for row in (agreed, offered)
    )
    private = talks.write(operator, wish("R4"))
    start_trial(user=operator, request=private)
    return {
        "talks": talks.scenario,
        "talks_solve": solve,
        "private": private,
        "submitted": actions.submit(user=operator, request=talks.write(operator, wish("R5"))),
        "elaboration": in_work,
        "offered": offered,
        "offer": offered.offer,
        "agreed": actions.accept(user=operator, request=agreed, offer=agreed.offer_id),
    }


def _study(planner, scenario, solve):
    search = solve.remedy_searches.create(goal="building", time_limit=1, state="finished", given={"measures": []})
    today, variant = (VariantChoice(solve=solve.pk, name=name, text=SECRET) for name in ("Today", "Then"))
    outline = Outline(title=SECRET, today=today, variants=(variant,))
    dossier = save_dossier(user=planner, scenario=scenario, outline=outline, revision=0)
    edition = dossier.editions.create(outline=dossier.outline, rates={}, state="finished")
    EditionFiles.objects.create(edition=edition, pdf=SECRET.encode(), xlsx=b"")
    return {"scheme": search.schemes.create(rank=0, measures=[], cost=0, is_proven=True, needs=[], solution=TIMES)}


def _works(planner, team):
    scenario = create_scenario(user=planner, team=team, document=two_operators())
    keep_given_times(user=planner, version=freeze_version(user=planner, scenario=scenario), times=TIMES, source="x.csv")
    send_offers(user=planner, plan=(plan := plan_works(planner, scenario, time_limit=0.001)))
    return {
        "with_works": scenario,
        "works": plan,
        "works_solve": plan.outcome,
        "works_offer": plan.offers.get(operator="Lakeside"),
    }
