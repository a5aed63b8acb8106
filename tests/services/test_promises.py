"""Open offers and agreed paths stay fixed, and requests come into and leave the working copy cleanly."""

from datetime import timedelta

import pytest
from django.utils import timezone

from services.comments.actions import open_thread
from services.comments.subjects import Audience, Subject
from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import ForbiddenError, WrongStateError
from services.inbox.selectors import visible_notifications
from services.offers import actions
from services.offers.deadlines import send_reminders
from services.offers.drafting import RequestDraft
from services.offers.marks import unmarked
from services.offers.promises import endangered
from services.scenarios.actions import current_version, edit_scenario, replace_document
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve, request_solve
from services.solves.history import restore_with_timetable
from services.solves.models import Result
from services.solves.options import SolveOptions
from services.solves.selectors import timetable_view
from solver.model.clock import parse_clock
from tests.negotiation import RIVAL_RUN, rival_wish, wish
from tests.two_operators import SECRET
from tests.worker import work

AT_0802 = ["08:02", "08:02"]


def edit(talks, kind, name, after):
    talks.scenario.refresh_from_db()
    before = next((one for one in talks.scenario.document.get(kind, ()) if one["id"] == name), None)
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit(kind, name, before, after)])


def version_of(talks):
    return current_version(user=talks.planner, scenario=talks.scenario)


def back(name, **first):
    stops = [{"node": "C", **first}, {"node": "B", "trip": 9, "dwell": 1}, {"node": "A", "trip": 7}]
    return {"id": name, "every": 60, "repeat": 2, "stops": stops}


def turn(source, target):
    return {"id": "turn", "node": "C", "from": {"run": source}, "to": {"run": target}, "min": 5, "max": 15}


@pytest.mark.parametrize("state", ["draft_offer", "final_offer", "agreed"])
def test_no_edit_undo_or_upload_moves_a_promised_path(talks, state):
    talks.in_state(state)
    run, scenario = talks.runs["R1"], talks.scenario
    attempts = [
        lambda: edit(talks, "runs", "R1", None),
        lambda: edit(talks, "runs", "R1", wish(operator="Lakeside")),
        lambda: edit(talks, "runs", "R1", run | {"omit": [{"repetitions": [2]}]}),
        lambda: edit(talks, "runs", "R1", run | {"operator": "Another"}),
        lambda: perform_on(WorkingCopy(talks.planner, scenario.pk), "undo", {"revision": scenario.revision}),
        lambda: replace_document(
            user=talks.planner, scenario=scenario, document=scenario.document | {"runs": []}, revision=scenario.revision
        ),
    ]
    for attempt in attempts:
        with pytest.raises(WrongStateError, match=r"Run R1 is .* Lakeside"):
            attempt()
    edit(talks, "runs", "R1", run | {"color": "red"})
    assert talks.runs["R1"]["stops"][0]["departure"] == AT_0802


@pytest.mark.django_db(transaction=True)
def test_a_solve_of_an_older_version_keeps_what_was_promised_since(talks):
    edit(talks, "runs", "own", wish("own", "08:02"))
    older = version_of(talks)
    talks.agreed(talks.operator, wish(), {"R1": "08:02", "own": "08:04"})
    solve = request_solve(user=talks.planner, version=older, options=SolveOptions(time_limit=60))
    work(solve)
    times = Result.objects.get(solve=solve).solution
    assert (times["R1"][0], times["own"][0]) == (8 * 3600 + 120, 8 * 3600 + 240)
    assert solve.version.parent == older
    assert request_solve(user=talks.planner, version=older, options=SolveOptions()).version == solve.version


def test_a_restore_keeps_promises_and_revives_no_ended_request(talks):
    gone = talks.agreed(talks.rival, rival_wish(), {RIVAL_RUN: "08:00"})
    older = talks.timetable({RIVAL_RUN: "08:00"}).version
    actions.withdraw(user=talks.rival, request=gone)
    talks.in_state("agreed")
    restored = restore_with_timetable(user=talks.planner, version=older)
    assert {name: run["stops"][0]["departure"] for name, run in talks.runs.items()} == {"R1": AT_0802}
    assert all("R1" in solve.result.solution for solve in restored.solves.all())


def test_an_offer_that_clashes_with_an_open_one_is_refused(talks):
    ours, theirs = talks.taken(talks.operator, wish()), talks.taken(talks.rival, rival_wish())
    other_way_round = talks.timetable({"R1": "08:02", RIVAL_RUN: "08:00"})
    ours = talks.offer(ours, {"R1": "08:00", RIVAL_RUN: "08:02"})
    with pytest.raises(WrongStateError, match="cannot be offered"):
        actions.make_offer(user=talks.planner, request=theirs, solve=other_way_round)
    actions.object_to(user=talks.operator, request=ours, reason="On second thoughts")
    assert unmarked(talks.runs["R1"]) == wish(operator="Lakeside")
    assert actions.make_offer(user=talks.planner, request=theirs, solve=other_way_round).state == "draft_offer"


def test_an_offer_needs_every_run_and_link(talks):
    row = talks.taken(talks.operator, wish(), back("R2", departure=["08:20", "08:40"]), turnarounds=[turn("R1", "R2")])
    edit(talks, "turnarounds", "turn", None)
    with pytest.raises(WrongStateError, match="lacks the turnaround"):
        talks.offer(row, {"R1": "08:00", "R2": "08:25"})
    edit(talks, "runs", "R2", None)
    with pytest.raises(WrongStateError, match="lacks run R2"):
        talks.offer(row, {"R1": "08:00"})
    actions.copy_in_again(user=talks.planner, request=row)
    talks.offer(row, {"R1": "08:00", "R2": "08:25"})
    with pytest.raises(WrongStateError, match="The turnaround from R1 to R2"):
        edit(talks, "turnarounds", "turn", None)


def test_engineering_works_move_an_agreed_path_only_by_a_new_offer(talks):
    row = talks.in_state("agreed")
    edit(talks, "closures", "works", {"id": "works", "section": "AB", "from": "07:00", "to": "08:05"})
    talks.scenario.refresh_from_db()
    assert list(endangered(talks.scenario)) == [row]
    row = actions.reopen(user=talks.planner, request=row, reason="Works")
    with pytest.raises(WrongStateError, match="cannot be offered"):
        actions.make_offer(user=talks.planner, request=row, solve=row.offer.solve)
    assert talks.offer(row, {"R1": "08:05"}).offer.number == 2


def test_withdrawing_leaves_a_planners_linked_run_its_place(talks):
    row = talks.in_state("agreed")
    edits = [Edit("runs", "shuttle", None, back("shuttle")), Edit("turnarounds", "turn", None, turn("R1", "shuttle"))]
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=edits)
    actions.withdraw(user=talks.operator, request=row)
    # R1 reached C at 08:19, and the turnaround took 5 to 15 minutes.
    assert {name: run["stops"][0]["departure"] for name, run in talks.runs.items()} == {"shuttle": ["08:24", "08:34"]}


def test_a_change_replaces_the_agreed_path_only_once_it_is_accepted(talks):
    agreed = talks.in_state("agreed")
    change = talks.taken(talks.operator, wish(at="08:03"), replaces=agreed)
    theirs = talks.taken(talks.rival, rival_wish())
    with pytest.raises(WrongStateError, match="cannot be offered"):
        talks.offer(theirs, {RIVAL_RUN: "08:01", "R1": "08:05"})
    actions.refuse(user=talks.planner, request=change, reason="No room")
    assert talks.runs["R1"]["stops"][0]["departure"] == AT_0802
    talks.agreed(talks.operator, wish(at="08:03"), {RIVAL_RUN: "08:00", "R1": "08:03"}, replaces=agreed)
    agreed.refresh_from_db()
    assert (agreed.state, talks.runs["R1"]["stops"][0]["departure"]) == ("withdrawn", ["08:03", "08:03"])


def test_a_request_may_link_to_the_companys_agreed_run(talks):
    talks.in_state("agreed")
    row = talks.taken(talks.operator, back("R2"), turnarounds=[turn("R1", "R2")])
    assert list(talks.offer(row, {"R1": "08:02", "R2": "08:24"}).offer.solution) == ["R2"]
    talks.scenario.refresh_from_db()
    assert talks.scenario.document["turnarounds"] == [turn("R1", "R2")]


def test_a_published_timetable_does_not_tell_that_an_id_was_taken(talks):
    talks.agreed(talks.rival, rival_wish("R1"), {"R1": "08:00"})
    solve = talks.agreed(talks.operator, wish("R1"), {"R1": "08:00", "R1 (Lakeside)": "08:02"}).offer.solve
    publish_solve(user=talks.planner, solve=solve)
    times = timetable_view(user=talks.operator, solve=solve).solution
    assert {name: events[0] for name, events in times.items()} == {"R1": 28920, "other-1": 28800}


def test_a_rivals_name_is_taken_out_of_what_planners_write(talks):
    talks.taken(talks.rival, rival_wish())
    row = talks.taken(talks.operator, wish())
    text, masked = (
        f"R1 meets {RIVAL_RUN} of {SECRET.upper()} Rail at B.",
        "R1 meets [another train] of [another operator] at B.",
    )
    about = {"subject": Subject("request", str(row.pk), "R1"), "audience": Audience(operator="Lakeside")}
    thread = open_thread(user=talks.planner, scenario=talks.scenario, text=text, **about)
    row = actions.refuse(user=talks.planner, request=row, reason=text)
    assert thread.comments.get().text == row.steps.last().reason == masked
    assert SECRET not in str(list(visible_notifications(user=talks.operator).values())).lower()


def test_a_deadline_reminds_once_before_and_once_after(talks, monkeypatch):
    talks.offer(talks.in_state("elaboration"), {"R1": "08:00"})
    now, counts = timezone.now(), []
    for days in (27, 29, 30, 32, 33):
        monkeypatch.setattr(timezone, "now", lambda days=days: now + timedelta(days=days))
        send_reminders()
        users = (talks.operator, talks.planner, talks.rival)
        counts.append([visible_notifications(user=user).filter(kind="deadline").count() for user in users])
    assert counts == [[0, 0, 0], [1, 0, 0], [1, 0, 0], [2, 1, 0], [2, 1, 0]]


def test_a_link_to_a_run_that_was_given_up_does_not_reach_its_successor(talks):
    given_up = talks.in_state("agreed")
    onward = talks.write(talks.operator, back("R2", departure=["08:20", "08:40"]), turnarounds=[turn("R1", "R2")])
    actions.submit(user=talks.operator, request=onward)
    actions.withdraw(user=talks.operator, request=given_up)
    talks.taken(talks.rival, wish("R1"))
    assert not actions.take(user=talks.planner, request=onward).scenario.document.get("turnarounds")


def test_a_new_line_wants_the_middle_of_its_leeway_and_can_be_undone(talks):
    request = talks.write(talks.operator)
    line = {"origin": "A", "destination": "C", "first": "8:00", "leeway": "5"}
    added = perform_on(RequestDraft(talks.operator, request.pk, locked=True), "add_run", line)
    draft = RequestDraft(talks.operator, request.pk, locked=True)
    [run] = draft.document["runs"]
    assert (run["operator"], run["stops"][0]["wanted"]) == ("Lakeside", {"departure": "08:00"})
    with pytest.raises(ForbiddenError):
        perform_on(draft, "change", {"kind": "sections", "id": "AB", "headway": "1"})
    perform_on(draft, "undo", {"revision": added.revision})
    assert RequestDraft(talks.operator, request.pk).document["runs"] == []


def test_requests_solved_together_leave_other_trains_alone_and_compete_afresh(talks):
    edit_scenario(
        user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", "Own", None, wish("Own", "12:00", "12:10"))]
    )
    early = talks.taken(talks.operator, wish())
    talks.timetable({"Own": "12:07", "R1": "08:05"})
    options = SolveOptions(time_limit=30, keep_trains=True)
    [solve] = actions.take_and_solve(user=talks.planner, requests=[early], options=options)
    starts = {run: times[0] for run, times in work(solve).result.solution.items()}
    assert starts == {"Own": parse_clock("12:07"), "R1": parse_clock("08:00")}
