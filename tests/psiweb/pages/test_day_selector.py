"""Every screen takes a date, also where the timetable on show was solved in another calendar."""

import pytest
from django.db import transaction
from django.urls import reverse

from psiweb.pages.comparing.views import COMPARISONS
from psiweb.pages.navigation import SCREENS
from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.solves.actions import publish_solve, solve_working_copy
from services.solves.options import SolveOptions
from tests.two_operators import SECRET
from tests.worker import work


@pytest.fixture
def do(planner, scenario):
    @transaction.atomic
    def perform(operation, /, **arguments):
        perform_on(WorkingCopy(planner, scenario.pk, locked=True), operation, arguments)

    return perform


def test_every_screen_shows_a_date_of_any_calendar(client, planner, operator, scenario, solved, do):
    def pages(user, day, topics=(), **query):
        client.force_login(user)
        routes = [screen.route for screen in SCREENS if user.memberships.get().role in screen.rule.roles]
        addresses = [reverse(route, args=[scenario.pk]) for route in (*routes, "pages:figure")]
        addresses += [f"/scenarios/{scenario.pk}/compare/{topic}/" for topic in topics]
        answers = {address: client.get(address, {"day": day, **query}, follow=True) for address in addresses}
        assert [address for address, answer in answers.items() if answer.status_code != 200] == []
        return [answer.text for answer in answers.values()]

    do("set_calendar", **{"from": "2027-01-01", "to": "2027-12-31"})
    do("add_run", origin="A", destination="B", first="03:00", dates="2027-12-24")
    do("set_calendar", **{"from": "2027-01-01", "to": "2027-11-30"})
    assert "Sat 8 May" in pages(planner, "2027-05-08")[0]
    dated = solve_working_copy(user=planner, scenario=scenario, options=SolveOptions())
    work(dated)
    publish_solve(user=planner, solve=dated)
    pages(planner, "2027-05-08", COMPARISONS, before=f"solve-{solved.pk}", after=f"solve-{dated.pk}")
    do("set_calendar", **{"from": "2028-01-01", "to": "2028-12-31"})
    assert "Sat 1 Jan" in pages(planner, "sat")[0]
    assert not any(SECRET in text for text in pages(operator, "2027-05-08"))


@pytest.mark.parametrize(("screen", "dialog"), [("works", "possession"), ("network", "closure")])
def test_a_new_possession_or_closure_starts_with_the_date_on_show(client, planner, scenario, do, screen, dialog):
    do("set_calendar", **{"from": "2027-01-01", "to": "2027-12-31"})
    client.force_login(planner)
    page = client.get(f"/scenarios/{scenario.pk}/{screen}/?day=2027-05-08").text
    assert 'name="dates" value="2027-05-08"' in page.partition(f'id="{dialog}-dialog"')[2].partition("</dialog>")[0]


def test_the_api_describes_dates(api, planner):
    body = {"calendar": {"from": "2027-05-01", "to": "2027-05-31"}, "rule": {"days": "sat", "except": "15.5.2027"}}
    answer = api(planner)("POST", "calendar/dates/", body).json()
    assert answer["dates"] == ["2027-05-01", "2027-05-08", "2027-05-22", "2027-05-29"]
    assert (answer["words"], answer["rule"]) == ("Sat, not 15 May", {"days": ["sat"], "except": ["2027-05-15"]})
