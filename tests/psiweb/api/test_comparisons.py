import pytest

from services.scenarios.actions import create_scenario, freeze_version
from services.solves.actions import publish_solve
from tests.second_draft import store_second_draft
from tests.two_operators import SECRET, two_operators

RIVAL = f"{SECRET}-run"


@pytest.fixture
def second(planner, scenario, published):
    return store_second_draft(planner, scenario)


def keys(trains):
    return [(train["run"], train["repetition"]) for train in trains]


def test_versions_differ_by_run_ids_and_in_words(api, planner, version, second):
    found = api(planner)("GET", f"versions/{version.pk}/compare/{second.version_id}/").json()
    assert found["runs"] == {"added": [], "removed": [], "changed": ["S1", RIVAL], "renamed": {}}
    assert found["connections"]["changed"] == [f"{SECRET}-link"]
    assert found["differences"][0]["words"] == "Run S1 changed. Train 07:00 from A: was daily, now cancelled"


def test_a_renamed_run_is_removed_and_added_across_scenarios(api, planner, team, version):
    document = two_operators()
    document["runs"][0]["id"] = document["connections"][0]["from"]["run"] = "S9"
    other = freeze_version(user=planner, scenario=create_scenario(user=planner, team=team, document=document))
    found = api(planner)("GET", f"versions/{version.pk}/compare/{other.pk}/").json()
    assert found["runs"] == {"added": ["S9"], "removed": ["S1"], "changed": [], "renamed": {"S1": "S9"}}


def test_another_teams_version_is_not_found_on_either_side(api, planner, outsider, version):
    foreign = create_scenario(user=outsider, team=outsider.memberships.get().team, document=two_operators())
    pks = version.pk, freeze_version(user=outsider, scenario=foreign).pk
    for a, b in (pks, pks[::-1]):
        assert api(planner)("GET", f"versions/{a}/compare/{b}/").status_code == 404


def test_solves_differ_train_by_train(api, planner, published, second):
    found = api(planner)("GET", f"solves/{published.pk}/compare/{second.pk}/").json()
    trains = found["trains"]
    assert (keys(trains["added"]), keys(trains["removed"])) == ([], [("S1", 2)])
    assert keys(trains["moved"]) == [(RIVAL, 1), (RIVAL, 2)]
    assert (trains["moved"][0]["largest_shift"], trains["moved"][0]["before"]["departure"]) == (5, "06:30:00")
    assert [lapsed["arrival"] for lapsed in found["connections"]["lapsed"]] == ["07:17:00"]
    # Given times are priced too: three trains of 17 min and one transfer of 18.
    assert found["objective"] == {"before": 94, "after": 69}
    assert "1 train removed" in found["warning"]


@pytest.mark.parametrize(("query", "moved"), [("moved_over=4.5", 2), ("moved_over=5", 0), ("operator=Lakeside", 0)])
def test_filters(api, planner, published, second, query, moved):
    found = api(planner)("GET", f"solves/{published.pk}/compare/{second.pk}/?{query}").json()
    assert (len(found["trains"]["moved"]), len(found["trains"]["removed"])) == (moved, 1)


@pytest.mark.parametrize("query", ["day=noday", "moved_over=nan", "moved_over=-1", "lines=S1"])
def test_a_bad_filter_is_refused(api, planner, published, query):
    assert api(planner)("GET", f"solves/{published.pk}/compare/{published.pk}/?{query}").status_code == 400


def test_a_solve_without_a_timetable_cannot_be_compared(api, planner, published, queued):
    assert api(planner)("GET", f"solves/{published.pk}/compare/{queued.pk}/").status_code == 409


def test_an_operator_sees_rivals_move_but_not_who_they_are(api, planner, operator, published, second):
    publish_solve(user=planner, solve=second)
    response = api(operator)("GET", f"solves/{published.pk}/compare/{second.pk}/")
    assert [(train["line"], train["number"]) for train in response.json()["trains"]["moved"]] == [
        ("Other operators", None)
    ] * 2
    assert SECRET not in response.text
