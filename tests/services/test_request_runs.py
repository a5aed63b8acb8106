"""A request's runs stay its own, and an agreed path keeps its place while a change to it is in work."""

import pytest
from django.urls import reverse

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import WrongStateError
from services.offers import actions
from services.offers.drafting import copy_request
from services.offers.marks import unmarked
from services.offers.review import offered_shifts, reasons_for
from services.offers.views import offer_view
from services.offers.wishes import requested_times
from services.scenarios.actions import current_version, edit_scenario, replace_document, version_to_solve
from services.scenarios.edits import Edit
from services.scenarios.models import Scenario
from services.solves.actions import solve_working_copy
from services.solves.history import restore_with_timetable
from services.solves.options import SolveOptions
from solver.model.clock import short_clock
from tests.negotiation import wish
from tests.worker import work


def do(talks, operation, **arguments):
    return perform_on(WorkingCopy(talks.planner, talks.scenario.pk), operation, arguments)


def rename(talks, old, new):
    return do(talks, "change", kind="runs", id=old, new_id=new)


def change_run(talks, name, **keys):
    run = talks.runs.get(name)
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", name, run, (run or {}) | keys)])


def solved(talks):
    return work(solve_working_copy(user=talks.planner, scenario=talks.scenario, options=SolveOptions())).result


def starts(result):
    return {run: short_clock(events[0]) for run, events in result.solution.items()}


def version_of(talks):
    return current_version(user=talks.planner, scenario=talks.scenario)


def forget_marks(talks):
    """As 0.1.0 stored them."""
    runs = list(map(unmarked, talks.runs.values()))
    Scenario.objects.filter(pk=talks.scenario.pk).update(document=talks.scenario.document | {"runs": runs})


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_renamed_run_is_offered_and_withdrawn_with_its_request(talks, is_marked):
    row = talks.in_state("elaboration")
    if not is_marked:
        forget_marks(talks)
    before = talks.timetable({"R1": "08:00"})
    rename(talks, "R1", "Express")
    with pytest.raises(WrongStateError, match="Solve again"):
        actions.make_offer(user=talks.planner, request=row, solve=before)
    row = talks.offer(row, {"Express": "08:01"})
    assert list(offer_view(user=talks.operator, request=row).solution) == ["R1"]
    actions.withdraw(user=talks.operator, request=row)
    assert talks.runs == {}


def test_a_planners_copy_of_a_requested_run_is_the_planners_own(talks):
    row = talks.in_state("elaboration")
    with pytest.raises(WrongStateError, match="only be offered as one run"):
        do(talks, "add_variant", run="R1", first="9:00")
    do(talks, "add_extra", run="R1", at="12:00")
    actions.withdraw(user=talks.operator, request=row)
    assert {name: run.get("meta") for name, run in talks.runs.items()} == {"R1 extra 12:00": None}


def test_no_older_version_undo_or_file_brings_an_ended_request_back(talks):
    row = talks.in_state("elaboration")
    rename(talks, "R1", "Express")
    older = version_of(talks)
    scenario = actions.refuse(user=talks.planner, request=row, reason="No room").scenario
    assert version_to_solve(user=talks.planner, version=older).document["runs"] == []
    with pytest.raises(WrongStateError, match="has ended"):
        do(talks, "undo", revision=scenario.revision)
    with pytest.raises(WrongStateError, match="has ended"):
        replace_document(user=talks.planner, scenario=scenario, document=older.document, revision=scenario.revision)
    restore_with_timetable(user=talks.planner, version=older)
    assert talks.runs == {}


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_restore_keeps_the_runs_of_the_change(talks, is_marked):
    first = talks.in_state("elaboration")
    if not is_marked:
        forget_marks(talks)
    first = talks.offer(first, {"R1": "08:02"})
    first = actions.accept(user=talks.operator, request=first, offer=first.offer_id)
    change = talks.taken(talks.operator, wish(at="07:40"), replaces=first)
    restore_with_timetable(user=talks.planner, version=first.offer.solve.version)
    assert [run["stops"][0]["departure"] for run in talks.runs.values()] == [["07:40", "08:10"]]
    actions.withdraw(user=talks.operator, request=change)
    assert [run["stops"][0]["departure"] for run in talks.runs.values()] == [["08:02", "08:02"]]


def test_a_restore_takes_back_the_planners_edits_to_a_request_in_work(talks):
    row, older = talks.in_state("elaboration"), version_of(talks)
    rename(talks, "R1", "Express")
    restore_with_timetable(user=talks.planner, version=older)
    assert talks.offer(row, {"R1": "08:00"}).state == "draft_offer"


def test_a_request_that_was_copied_in_again_can_be_offered(talks):
    row = talks.in_state("elaboration")
    talks.timetable({"R1": "08:00"})
    change_run(talks, "R1", weight=3)
    actions.copy_in_again(user=talks.planner, request=row)
    assert talks.offer(row, {"R1": "08:00"}).state == "draft_offer"


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ("07:40", {"R1": "07:40", "own": "08:04"}),
        # The change overlaps the agreed 08:02, and the planner's train keeps two minutes from both.
        ("08:03", {"R1": "08:03", "own": "08:05"}),
    ],
)
def test_a_planners_train_keeps_clear_of_an_agreed_path_whose_change_is_in_work(talks, wanted, expected):
    change = talks.taken(talks.operator, wish(at=wanted, until=wanted), replaces=talks.in_state("agreed"))
    change_run(talks, "own", **wish("own", "08:02"))
    assert starts(solved(talks)) == expected
    actions.withdraw(user=talks.operator, request=change)
    assert starts(solved(talks)) == {"R1": "08:02", "own": "08:04"}


@pytest.mark.django_db(transaction=True)
def test_a_planners_train_that_can_only_run_in_the_agreed_path_is_a_clash(talks, client):
    talks.taken(talks.operator, wish(at="07:40"), replaces=talks.in_state("agreed"))
    change_run(talks, "own", **wish("own", "08:02", "08:03"))
    result = solved(talks)
    assert (result.status, result.conflicts[0]["runs"]) == ("infeasible", ["own"])
    client.force_login(talks.planner)
    assert "R1 (agreed)" in client.get(f"/scenarios/{talks.scenario.pk}/conflicts/", follow=True).text
    assert client.get(reverse("pages:clash-figure", args=[talks.scenario.pk])).status_code == 200


def test_a_planners_link_to_an_agreed_path_outlasts_a_change_that_fails(talks):
    agreed = talks.in_state("agreed")
    link = {"id": "after", "from": {"run": "R1", "node": "A"}, "min": 2, "max": 50}
    link["to"] = link["from"] | {"run": "own"}
    edits = [Edit("runs", "own", None, wish("own")), Edit("dependencies", "after", None, link)]
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=edits)
    change = talks.taken(talks.operator, wish(at="07:40"), replaces=agreed)
    assert actions.withdraw(user=talks.operator, request=change).scenario.document["dependencies"] == [link]


@pytest.mark.parametrize(
    ("cut", "start", "lost"),
    [
        ({"repeat": 3}, "08:01", [4]),
        ({"omit": [{"repetitions": [2]}]}, "08:01", [2]),
        ({"repeat": 3, "stops": wish(at="09:00", until="09:10")["stops"]}, "09:01", [1]),
        ({"repeat": 2, "every": 120}, "08:01", [2, 4]),
    ],
)
def test_an_offer_may_lack_trains_and_a_change_starts_from_those_agreed(talks, cut, start, lost):
    row = talks.taken(talks.operator, wish(repeat=4))
    change_run(talks, "R1", **cut)
    row = talks.offer(row, {"R1": start})
    [shift] = offered_shifts(row, row.offer)
    assert ([loss.repetition for loss in shift.losses], shift.largest_s) == (lost, 60)
    row = actions.accept(user=talks.operator, request=row, offer=row.offer_id)
    change = copy_request(user=talks.operator, request=row).asked
    assert (change.train_count, short_clock(requested_times(change)["R1"][0])) == (4 - len(lost), start)


def test_an_offer_may_not_have_trains_that_were_not_requested(talks):
    row = talks.in_state("elaboration")
    change_run(talks, "R1", repeat=3)
    with pytest.raises(WrongStateError, match="not requested"):
        talks.offer(row, {"R1": "08:00"})


def test_a_change_starts_from_the_agreed_times_with_the_first_tolerance(talks):
    change = copy_request(user=talks.operator, request=talks.in_state("agreed"))
    assert change.document["runs"] == [wish(at="08:02", until="08:12", operator="Lakeside")]


def test_a_shift_by_hand_is_told_from_one_that_was_proposed(talks):
    def reasons(row):
        return reasons_for(offer_view(user=talks.operator, request=row), offered_shifts(row, row.offer))["R1"]

    row = talks.in_state("elaboration")
    change_run(talks, "R1", stops=wish(at="08:05")["stops"])
    row = talks.offer(row, {"R1": "08:05"}, reason="Works at B")
    assert reasons(row) == ["The planners moved R1 by hand, from 08:00 to 08:05. They wrote: “Works at B”"]
    actions.object_to(user=talks.operator, request=row, reason="Late", times=[{"run": "R1", "departure": "08:07"}])
    assert reasons(talks.offer(row, {"R1": "08:07"})) == ["R1 aims at 08:07, as proposed in the objection."]


def test_a_change_keeps_the_agreed_links_and_waits(talks):
    back = wish("R2", "08:20", "08:40")
    back["stops"] = [stop | {"node": node} for stop, node in zip(back["stops"], "CBA", strict=True)]
    turn = {"id": "turn", "node": "C", "from": {"run": "R1"}, "to": {"run": "R2"}, "min": 5, "max": 15}
    row = talks.taken(talks.operator, wish(), back, turnarounds=[turn])
    rename(talks, "R2", "Return")
    do(talks, "change", kind="turnarounds", id="turn", new_id="at C")
    stops = talks.runs["Return"]["stops"]
    change_run(talks, "Return", stops=[stops[0], stops[1] | {"dwell": 4}, stops[2]])
    row = talks.offer(row, {"R1": "08:02", "Return": "08:25"})
    row = actions.accept(user=talks.operator, request=row, offer=row.offer_id)
    change = copy_request(user=talks.operator, request=row)
    assert change.document["turnarounds"] == [turn]
    assert list(map(short_clock, requested_times(change.asked)["R2"])) == ["08:25", "08:32", "08:36", "08:45"]


def test_a_requests_symmetry_comes_and_goes_with_its_runs(talks):
    stops = [
        {"node": "C", "departure": ["08:33", "08:43"]},
        {"node": "B", "trip": 9, "dwell": 1},
        {"node": "A", "trip": 7},
    ]
    back, symmetries = {"id": "R2", "every": 60, "repeat": 2, "stops": stops}, [{"one": "R1", "other": "R2"}]
    talks.taken(talks.rival, wish(at="12:00", until="12:10"))  # So the operator's R1 gets another id.
    row = talks.taken(talks.operator, wish(), back, symmetries=symmetries)
    own = row.names["runs"]["R1"]
    row = talks.offer(row, {"R1": "12:00", own: "08:02", "R2": "08:41"})
    view = offer_view(user=talks.operator, request=row)
    assert [(one.one, one.other) for one in view.own.symmetries] == [("R1", "R2")]
    assert [(one["one"], one["other"]) for one in version_of(talks).document["symmetries"]] == [(own, "R2")]
    actions.withdraw(user=talks.operator, request=row)
    assert (list(talks.runs), talks.scenario.document["symmetries"]) == (["R1"], [])
