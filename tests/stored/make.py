"""Uses every part of the product once, and keeps the backup as this version's stored data.

From the checkout's root: `python -m tests.stored.make`.
"""

import os
import threading
import tomllib
from datetime import timedelta
from unittest.mock import patch

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import global_settings, settings
from django.core.management import call_command
from django.utils import timezone

from services.backups.actions import back_up
from services.comments.actions import reply, start_thread
from services.comparisons.sides import solve_side
from services.comparisons.studies import StudyRequest, request_study
from services.dossiers.actions import make_dossier, save_dossier
from services.dossiers.outline import Outline, VariantChoice
from services.drafts.actions import perform_on
from services.drafts.presence import stay
from services.identities.actions import user_vouched_for
from services.imports.actions import save_import, start_import
from services.inbox.selectors import inbox_of
from services.jobs.models import State, jobs_where
from services.jobs.worker_loop import WorkerLoop
from services.languages.actions import choose_language
from services.lifecycle.archive import delete_scenario, set_archived
from services.lifecycle.clearing import MOST_DAYS, set_clearing_rule
from services.offers import actions as offers
from services.offers.drafting import RequestDraft
from services.offers.example import open_example
from services.offers.trials import start_trial
from services.remedies.actions import seek_remedies
from services.remedies.building import open_as_branch, schemes_of, seek_building
from services.scenarios import actions as scenarios
from services.scenarios.corridors import remember_corridor
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve, solve_working_copy
from services.solves.options import SolveOptions
from services.solves.selectors import last_timetable
from services.teams.accounts import issue_reset_link
from services.teams.actions import add_member, issue_api_token, issue_setup_token
from services.teams.members import invite
from services.teams.models import ApiToken
from services.teams.rates import set_rates
from services.teams.tokens import digest_of
from services.vehicles.actions import seek_saving
from services.works.actions import request_plan, send_offers
from solver.analysis.delays import Disturbance
from solver.formats.exports import template
from tests.guards.operations import junction
from tests.material import ROOT, case_document
from tests.negotiation import Talks, empty_line, wish
from tests.stored import AWKWARD, FOLDER, TOKEN
from tests.two_operators import PASSWORD, two_operators
from tests.works import add_possession


def work():
    loop = WorkerLoop(threading.Event())
    loop.worker.save()
    loop.run_queued()
    loop.worker.delete()
    assert not jobs_where(state=State.FAILED)


def solved(planner, scenario):
    solve = solve_working_copy(user=planner, scenario=scenario, options=SolveOptions(time_limit=600))
    work()
    return type(solve).objects.get(pk=solve.pk)


def make_members():
    issue_setup_token()
    members = [
        add_member(username=role, team_slug="railway", role=role, operator=operator, password=PASSWORD)
        for role, operator in (("admin", ""), ("planner", ""), ("operator", "Lakeside"), ("observer", ""))
    ]
    admin, planner, operator, observer = members
    ApiToken.objects.create(user=planner.user, name="Script", digest=digest_of(TOKEN))
    issue_api_token(user=planner.user, name="For a year", expires_at=timezone.now() + timedelta(days=365))
    choose_language(user=observer.user, code="fr")
    invite(user=admin.user, team=admin.team, role="observer")
    issue_reset_link(user=admin.user, member=observer)
    user_vouched_for(
        {"iss": "https://id.example.org", "sub": "1", "preferred_username": "newcomer", "email": "new@example.org"}
    )
    return admin.team, admin.user, planner.user, operator.user


def plan(team, admin, planner):
    scenario = scenarios.create_scenario(user=planner, team=team, document=two_operators())
    scenarios.edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "D", None, {"id": "D"})])
    scenarios.save_network_to_library(user=planner, scenario=scenario, name="Network")
    scenarios.save_intention_to_library(user=planner, scenario=scenario, name="Offer")
    remember_corridor(user=planner, scenario=scenario, key="S1", via=[])
    stay(user=planner, pk=scenario.pk, visit=None, run="S1")
    solve = solved(planner, scenario)
    publish_solve(user=planner, solve=solve)
    request_study(
        user=planner, question=StudyRequest.delays([solve_side(user=planner, pk=solve.pk)], Disturbance(trials=2))
    )
    with patch("services.scenarios.pieces.SMALLEST_IN_PIECES", 0):
        scenarios.freeze_version(user=planner, scenario=scenario, message="Stored in pieces, as a large one is")
    set_clearing_rule(user=admin, team=team, days=MOST_DAYS)
    thread = start_thread(user=planner, scenario=scenario, kind="run", ref="S1", text=AWKWARD)
    reply(user=admin, thread=thread, text="@planner agreed")
    inbox_of(user=planner)
    works = request_plan(user=planner, scenario=add_possession(planner, scenario), time_limit=600)
    work()
    send_offers(user=planner, plan=works)


def plan_by_dates(team, planner):
    """With a calendar, platforms, a coupling, a saved corridor, and works that are planned."""
    scenario = scenarios.create_scenario(user=planner, team=team, document=junction(), private=True)
    solved(planner, scenario)
    request_plan(user=planner, scenario=scenario, time_limit=600)
    work()


def mend(team, planner):
    clash = solved(
        planner, scenarios.create_scenario(user=planner, team=team, document=case_document("no-loop"), private=True)
    )
    fitting = solved(planner, scenarios.create_scenario(user=planner, team=team, document=junction(), private=True))
    seek_remedies(user=planner, solve=clash, time_limit=600)
    set_rates(user=planner, team=team, changes={"currency": "€", "loop": 12.5})
    seek_building(user=planner, solve=clash, propose=True, time_limit=600)
    work()
    branch = open_as_branch(user=planner, scheme=schemes_of(user=planner, solve=clash)[0], name="Built")
    sides = [VariantChoice(solve=last_timetable(user=planner, scenario=branch).pk, name=name) for name in "AB"]
    outline = Outline(title="Dossier", today=sides[0], variants=(sides[1],))
    save_dossier(user=planner, scenario=branch, outline=outline, revision=0)
    make_dossier(user=planner, scenario=branch)
    seek_saving(user=planner, solve=fitting, fleet="IC", time_limit=600)


def import_files(team, planner):
    content = template("table", "xlsx").content
    saved, _unsaved = (start_import(user=planner, team=team, name="lines.xlsx", content=content) for _ in range(2))
    work()
    scenario = save_import(user=planner, job=saved)
    network = scenarios.save_network_to_library(user=planner, scenario=scenario, name="Surveyed")
    start_import(user=planner, team=team, name="next year.xlsx", content=content, network=network)


def negotiate(team, admin, planner, operator):
    offers.set_terms(user=planner, team=team, passenger_shift_s=120, freight_shift_s=1200, comment_days=14)
    talks = Talks(planner, operator, None, scenarios.create_scenario(user=planner, team=team, document=empty_line()))
    talks.in_state("agreed")
    in_part = talks.taken(operator, wish("R3", "12:00", "12:10", repeat=3))
    cut = Edit("runs", "R3", talks.runs["R3"], talks.runs["R3"] | {"repeat": 2})
    scenarios.edit_scenario(user=planner, scenario=talks.scenario, edits=[cut])
    talks.offer(in_part, {"R1": "08:02", "R3": "12:00"})
    private = talks.write(operator, wish("R2", "10:00", "10:10"))
    draft = RequestDraft(operator, private.pk, locked=True)
    perform_on(draft, "change", {"kind": "runs", "id": "R2", "line": "R"}, key="first edit")
    start_trial(user=operator, request=private)
    open_example(user=admin)


def delete(team, planner, operator):
    talks = Talks(planner, operator, None, scenarios.create_scenario(user=planner, team=team, document=empty_line()))
    talks.in_state("withdrawn")
    delete_scenario(user=planner, scenario=set_archived(user=planner, scenario=talks.scenario, archived=True))


def main():
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    settings.SECRET_KEY_FILE.unlink()  # A key in a repository must not become any installation's.
    call_command("migrate", verbosity=0)
    team, admin, planner, operator = make_members()
    plan(team, admin, planner)
    plan_by_dates(team, planner)
    mend(team, planner)
    import_files(team, planner)
    negotiate(team, admin, planner, operator)
    delete(team, planner, operator)
    work()
    path = FOLDER / f"{tomllib.loads((ROOT / 'pyproject.toml').read_text())['project']['version']}.zip"
    print(f"Wrote {sum(back_up(path).rows.values())} rows to {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
