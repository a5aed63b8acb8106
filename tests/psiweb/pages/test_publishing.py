"""What pages, downloads and the API say of a published timetable."""

from psiweb.pages.news import news_of
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve
from tests.negotiation import RIVAL_RUN, rival_wish, wish


def with_own_train(talks):
    edit_scenario(user=talks.planner, scenario=talks.scenario, edits=[Edit("runs", "own", None, wish("own"))])


def test_members_get_no_requested_run_anywhere_and_planners_are_told_so(client, api, talks, observer):
    with_own_train(talks)
    talks.taken(talks.rival, rival_wish())
    solve, page = talks.timetable({"own": "08:00", RIVAL_RUN: "08:04"}), f"/scenarios/{talks.scenario.pk}/"
    client.force_login(talks.planner)
    assert "which is not agreed" in client.get(page).text
    published = api(talks.planner)("POST", f"solves/{solve.pk}/publish/").json()
    assert published["amendments"]["left_out"] == [f"Request of {talks.rival.memberships.get().operator}"]
    for user in (observer, talks.operator):
        call = api(user)
        assert len(call("GET", f"solves/{solve.pk}/timetable/json/").json()["trains"]) == 2
        assert call("GET", f"solves/{solve.pk}/").json()["amendments"]["left_out"] == []
    client.force_login(observer)
    for screen in ("", "lines/", "diagram/figure/", f"compare/?before=solve-{solve.pk}&after=solve-{solve.pk}"):
        response = client.get(page + screen, follow=True)
        assert (response.status_code, RIVAL_RUN in response.text) == (200, False)


def test_a_timetable_that_lacks_a_later_agreement_says_so_to_each_role(client, api, talks, observer):
    with_own_train(talks)
    publish_solve(user=talks.planner, solve=(solve := talks.timetable({"own": "08:00"})))
    talks.agreed(talks.operator, wish(), {"R1": "08:00", "own": "08:02"})
    for user, text in ((observer, "out of date"), (talks.operator, "out of date"), (talks.planner, "has no room for")):
        client.force_login(user)
        assert text in client.get(f"/scenarios/{talks.scenario.pk}/").text
    download = api(observer)("GET", f"solves/{solve.pk}/timetable/csv/")
    assert "lacks-an-agreed-path" in download["Content-Disposition"]
    assert api(talks.planner)("POST", f"solves/{solve.pk}/publish/").status_code == 409


def test_open_pages_follow_what_is_published_and_taken_back(client, api, talks, observer):
    with_own_train(talks)
    third, fourth = talks.timetable({"own": "08:03"}), talks.timetable({"own": "08:04"})
    call, news = api(talks.planner), []
    for method, solve in (("POST", fourth), ("POST", third), ("DELETE", third), ("POST", third)):
        assert call(method, f"solves/{solve.pk}/publish/").json()["is_current_publication"] == (method == "POST")
        news.append(news_of(observer, talks.scenario))
    assert [one["solve"] for one in news] == [fourth.pk, third.pk, fourth.pk, third.pk]
    assert sorted({one["revision"] for one in news}) == [one["revision"] for one in news]
    client.force_login(talks.planner)
    page = client.get(f"/scenarios/{talks.scenario.pk}/").text
    assert all(text in page for text in ("Published earlier", "Publish again", f">result {third.pk}</a>"))
    client.post(f"/scenarios/{talks.scenario.pk}/solves/{third.pk}/unpublish/")
    assert api(observer)("GET", f"solves/{third.pk}/").status_code == 404
