import pytest

from services.offers.drafting import RequestDraft
from services.scenarios.actions import create_scenario
from tests.negotiation import Talks, empty_line, wish


@pytest.fixture
def perform(api, scenario):
    def call(user, operation, arguments, **more):
        body = {"operation": operation, "arguments": arguments, **more}
        return api(user)("POST", f"scenarios/{scenario.pk}/operations/", body)

    return call


def node(scenario, index):
    scenario.refresh_from_db()
    return scenario.document["nodes"][index]


def tracks(name, count):
    return {"kind": "nodes", "id": name, "tracks": count}


def test_a_dry_run_tells_and_saves_nothing(perform, planner, scenario):
    answer = perform(planner, "change", {"kind": "runs", "id": "S1", "weight": "2"}, dry_run=True).json()
    assert answer["summary"][0]["lines"] == ["Weight: was 1, now 2"]
    assert answer["slots"] == ["06:00", "06:07–06:08", "06:08–06:12", "06:17–06:21"]
    assert not scenario.changes.exists()


def test_a_fault_names_its_field(perform, planner):
    for typed in ("many", "0"):
        assert perform(planner, "change", tracks("A", typed)).json()["faults"][0]["path"][-1] == "tracks"


def test_edits_to_different_elements_both_land(perform, planner, admin, scenario):
    perform(planner, "change", tracks("A", 2), revision=1)
    perform(admin, "change", tracks("B", 3), revision=1)
    assert (node(scenario, 0)["tracks"], node(scenario, 1)["tracks"]) == (2, 3)


def test_on_one_field_the_later_edit_is_refused_with_both_sides(perform, planner, admin, scenario):
    perform(planner, "change", tracks("A", 2), revision=1)
    refused = perform(admin, "change", tracks("A", 3), revision=1)
    assert (refused.status_code, node(scenario, 0)["tracks"]) == (409, 2)
    (theirs,), mine = refused.json()["theirs"], refused.json()["mine"]
    assert theirs["author"] == "planner"
    assert theirs["summary"][0]["lines"][0].endswith("now 2")
    assert mine[0]["lines"][0].endswith("was 2, now 3")
    assert perform(planner, "change", tracks("A", 4), revision=1, own=[2]).status_code == 200


def test_undo_and_redo_leave_a_colleagues_work_alone(perform, planner, admin, scenario):
    before = scenario.document
    perform(planner, "change", {"kind": "nodes", "id": "B", "new_id": "Bridge"})
    perform(planner, "undo", {"revision": 2})
    scenario.refresh_from_db()
    assert scenario.document == before
    perform(planner, "undo", {"revision": 3})
    perform(admin, "change", tracks("Bridge", 3))
    refused = perform(planner, "undo", {"revision": 4})
    assert (refused.status_code, refused.json()["theirs"][0]["author"]) == (409, "admin")
    assert node(scenario, 1)["tracks"] == 3
    assert perform(planner, "undo", {"revision": 99}).status_code == 400


def test_a_requests_draft_takes_a_retry_once_and_undoes_by_field(api, planner, operator, team):
    talks = Talks(planner, operator, None, create_scenario(user=planner, team=team, document=empty_line()))
    request = talks.write(operator, wish("R", "10:00", "10:10"))

    def send(operation, arguments, **more):
        body = {"operation": operation, "arguments": arguments, **more}
        return api(operator)("POST", f"requests/{request.pk}/operations/", body).json()

    first, again = (send("add_extra", {"run": "R", "at": "12:00"}, key="k") for _ in range(2))
    assert first == again
    line = send("change", {"kind": "runs", "id": "R", "line": "R1"})
    send("change", {"kind": "runs", "id": "R", "weight": 2})
    send("undo", {"revision": line["revision"]})
    run, extra = RequestDraft(operator, request.pk).document["runs"]
    assert (run.get("line"), run["weight"], extra["id"]) == (None, 2, "R extra 12:00")
