"""What the product stores is messages throughout: in another language, only the names that users chose remain."""

import json
from datetime import timedelta
from html import unescape

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from services.comments.actions import start_thread
from services.inbox.actions import LONGEST_TITLE, notify
from services.inbox.models import Notification
from services.offers import actions
from services.offers.deadlines import send_reminders
from services.offers.messages import OVERDUE
from services.offers.models import PathRequest
from services.offers.review import offered_shifts, reasons_for
from services.offers.trials import start_trial
from services.offers.views import offer_view
from services.remedies.actions import apply_remedy, seek_remedies
from services.scenarios.actions import create_scenario
from services.solves.actions import publish_solve, solve_working_copy
from services.solves.options import SolveOptions
from services.solves.selectors import remarks_on
from solver.text.languages import reading_in
from solver.text.message import for_reader
from solver.text.storing import stored
from tests.negotiation import MARKS, RIVAL_RUN, rival_wish, wish
from tests.pseudo_language import ITALIAN, MARK, MARKING, italian_marked, words_in
from tests.solver.diagnose.lines import freight_on_top
from tests.two_operators import two_operators
from tests.worker import work

pytestmark = pytest.mark.django_db(transaction=True)  # A solve stores its progress from a thread.

FREIGHT_NAMES = {"RE", "Freight", *(node.get("name", node["id"]) for node in freight_on_top()["nodes"])}


def untranslated(*texts):
    assert texts
    with reading_in(MARKING):
        worded = for_reader(texts)
    assert all(MARK in text for text in worded), worded
    return words_in(*worded)


def solved(planner, scenario, **options):
    return work(solve_working_copy(user=planner, scenario=scenario, options=SolveOptions(**options)))


@pytest.fixture
def clash(planner, team):
    return solved(planner, create_scenario(user=planner, team=team, document=freight_on_top()))


def test_a_clash_and_its_remedies(planner, clash):
    [conflict] = remarks_on(user=planner, solve=clash).conflicts
    assert untranslated(*conflict.reasons, *conflict.advice) <= FREIGHT_NAMES

    work(seek_remedies(user=planner, solve=clash))
    remedies = list(clash.remedies.all())
    assert len(remedies) == 3
    assert (
        untranslated(*(text for one in remedies for text in (one.title, *one.changes, *one.effects))) <= FREIGHT_NAMES
    )
    version = apply_remedy(user=planner, remedy=remedies[0]).version
    version.refresh_from_db()
    assert untranslated(version.message) <= FREIGHT_NAMES


def test_notes_and_the_error_of_a_solve(planner, scenario, client):
    solve = solved(planner, scenario, method="periodic")
    notes = remarks_on(user=planner, solve=solve).notes
    names = words_in(json.dumps(two_operators()["nodes"]), *(run["id"] for run in two_operators()["runs"]))
    assert untranslated(*notes) <= names
    assert untranslated(solved(planner, scenario, method="periodic", period=1).error) <= names
    client.force_login(planner)
    with italian_marked():
        file = client.get(f"/api/v1/solves/{solve.pk}/timetable/json/", headers=ITALIAN).json()
    assert file["notes"][0].startswith("The periodic method ran")


def test_the_page_and_the_api_word_for_their_reader(planner, clash, client, api):
    page, route = f"/scenarios/{clash.version.scenario_id}/conflicts/", f"solves/{clash.pk}/"
    client.force_login(planner)
    english = api(planner)("GET", route).json()["conflict"]["reasons"]
    assert english[-1].startswith("This happens once")
    with italian_marked():
        marked = client.get(f"/api/v1/{route}", headers=ITALIAN).json()["conflict"]["reasons"]
        html = unescape(client.get(page, follow=True, headers=ITALIAN).text)
    assert words_in(*marked) <= FREIGHT_NAMES
    assert [reason in html for reason in (*marked, *english)] == [True] * len(marked) + [False] * len(english)


def test_a_negotiation(talks):
    theirs = talks.taken(talks.rival, rival_wish())
    request = talks.offer(talks.taken(talks.operator, wish()), {RIVAL_RUN: "08:00", "R1": "08:02"})
    talks.offer(theirs, {RIVAL_RUN: "08:00", "R1": "08:02"})
    [reasons] = reasons_for(
        offer_view(user=talks.operator, request=request), offered_shifts(request, request.offer)
    ).values()
    assert reasons == ["The 08:02 R1 leaves A 2 min later than wanted, to follow another train on A–B."]
    PathRequest.objects.filter(pk=request.pk).update(due_at=timezone.now() + timedelta(days=1))
    send_reminders()
    actions.accept(user=talks.operator, request=request, offer=request.offer_id)
    trial = work(start_trial(user=talks.operator, request=talks.write(talks.operator, wish("R2", until="08:00"))))
    publish_solve(user=talks.planner, solve=request.offer.solve)

    notifications = Notification.objects.filter(membership__user=talks.operator)
    assert {one.kind for one in notifications} == {"request", "deadline", "publication"}
    texts = [
        *reasons,
        *trial.outcome["clashes"],
        *(step.entry for step in request.steps.all()),
        *(text for one in notifications for text in (one.title, one.text) if text),
    ]
    places = (node.get("name", node["id"]) for node in talks.scenario.document["nodes"])
    assert trial.outcome["clashes"]
    assert untranslated(*texts) <= words_in("R planner operator", request.title, talks.scenario.name, *places)
    parameters = json.dumps(stored(texts))
    assert [mark for mark in (*MARKS, "other-") if mark in parameters] == []


def test_a_users_text_stays_text_in_the_log_and_the_inbox(talks, client):
    talks.operator.memberships.update(operator="<i>{author}</i>")
    request = talks.offer(talks.taken(talks.operator, wish()), {"R1": "08:00"})
    client.force_login(talks.planner)
    log, inbox = client.get(request.get_absolute_url()).text, client.get("/inbox/").text
    assert "<b>operator</b> (&lt;i&gt;{author}&lt;/i&gt;) submitted the request" in log
    assert '<b>planner</b> (planner) made <a href="?offer=1">offer 1</a>' in log
    assert "&lt;i&gt;{author}&lt;/i&gt; submitted the request" in inbox


def test_a_comment(planner, admin, scenario):
    start_thread(user=planner, scenario=scenario, kind="scenario", text="@admin, look")
    told = Notification.objects.get()
    assert (told.title, told.text) == (f"planner mentioned you on the scenario in {scenario}", "@admin, look")
    assert untranslated(told.title) == words_in("planner", scenario.name)


def test_a_long_name_gives_way_and_the_sentence_stays_whole(planner):
    notify(planner.memberships.all(), kind="deadline", title=OVERDUE(request="\0" + "x" * 500), path="/")
    title = Notification.objects.get().title
    assert OVERDUE.made(title)
    assert len(title) <= LONGEST_TITLE
    assert title.startswith("“\N{REPLACEMENT CHARACTER}xx")
    assert title.endswith("x…” is overdue")


def test_what_was_stored_as_english_still_shows_and_lapses_stay_apart(planner, queued):
    lapse = "The connection from A to B lapses at 07:00, where a train is cancelled: it holds 1 of 2 times."
    note, error = "The periodic method ran at T = 60 min.", '"quoted": {is} no JSON\nof ours'
    executor = MigrationExecutor(connection)
    executor.migrate([("solves", "0003_solution")])
    with connection.cursor() as cursor:
        cursor.execute("UPDATE solves_result SET notes = %s", [json.dumps([lapse, note])])
        cursor.execute("UPDATE solves_solve SET error = %s", [error])
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())

    remarks = remarks_on(user=planner, solve=type(queued).objects.get())
    with reading_in(MARKING):
        assert for_reader([remarks.lapses, remarks.other_notes, remarks.error]) == [[lapse], [note], error]


def test_an_edit(planner, scenario, api, client):
    def perform(operation, **arguments):
        body = {"operation": operation, "arguments": arguments}
        with italian_marked():
            return client.post(
                f"/api/v1/scenarios/{scenario.pk}/operations/", body, "application/json", headers=ITALIAN
            ).json()

    client.force_login(planner)
    perform("change", kind="runs", id="S1", weight="2")
    answer = perform("add_section", a="A", b="B", headway="2", parallel=True)
    scenario.refresh_from_db()
    names = words_in("S1", *(one["id"] for key in ("nodes", "sections") for one in scenario.document[key]))
    assert answer["notes"]
    assert words_in(*answer["notes"]) <= names
    entries = [entry for change in scenario.changes.all() for entry in change.summary]
    assert len(entries) == 2
    assert untranslated(*(text for entry in entries for text in (entry["title"], *entry["lines"]))) <= names
    with italian_marked(), reading_in(MARKING):
        assert (
            for_reader(entries[1]["lines"][0]) in client.get(f"/scenarios/{scenario.pk}/changes/", headers=ITALIAN).text
        )
