"""Requests with dates, promises while the calendar changes, and the library."""

import pytest
from django.db import transaction

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import WrongStateError
from services.offers import actions
from services.offers.drafting import copy_request
from services.offers.review import offered_shifts
from services.offers.trials import paths_in_the_way
from services.scenarios.actions import (
    current_version,
    save_intention_to_library,
    save_network_to_library,
    start_from_library,
)
from services.scenarios.parsing import parsed
from services.solves.history import restore_with_timetable
from solver.model.errors import BadInputError
from tests.negotiation import RIVAL_RUN, rival_wish, wish

MON_FRI = ["mon", "tue", "wed", "thu", "fri"]


@transaction.atomic
def do(talks, operation, /, **arguments):
    return perform_on(WorkingCopy(talks.planner, talks.scenario.pk, locked=True), operation, arguments)


def set_year(talks, first="2027-01-01", last="2027-12-31"):
    return do(talks, "set_calendar", **{"from": first, "to": last})


def days_of(talks, run="R1"):
    talks.scenario.refresh_from_db()
    return parsed(talks.scenario.document).runs[run].running_days


@pytest.fixture
def year(talks):
    set_year(talks)
    do(talks, "add_period", id="Beet", dates="2027-09-20..2027-11-26")
    return talks


def test_two_operators_get_the_same_times_on_different_dates(year):
    year.agreed(year.operator, wish(dates=["Beet"]), {"R1": "08:00"})
    request = year.write(year.rival, rival_wish() | {"dates": ["2027-10-04"]})
    assert len(paths_in_the_way(request, request.asked)) == 1
    year.agreed(year.rival, rival_wish() | {"except": ["Beet"]}, {"R1": "08:00", RIVAL_RUN: "08:00"})
    assert len(days_of(year)) + len(days_of(year, RIVAL_RUN)) == 365


def test_an_agreed_path_keeps_its_dates_whatever_becomes_of_the_calendar(year):
    before = current_version(user=year.planner, scenario=year.scenario)
    do(year, "set_holiday", date="2027-11-01")
    request = year.agreed(year.operator, wish(days=MON_FRI, dates=["Beet"]), {"R1": "08:00"})
    agreed = list(days_of(year))
    do(year, "change_period", id="Beet", new_id="Harvest", dates="2027-10-01..2027-10-31")
    set_year(year, "2026-12-13", "2028-01-31")
    do(year, "set_holiday", date="2027-03-29")
    refused = [
        lambda: do(year, "set_holiday", date="2027-10-04"),
        lambda: do(year, "remove_holidays"),
        lambda: set_year(year, last="2027-10-31"),
        lambda: do(year, "remove_calendar", with_dates=True),
        lambda: restore_with_timetable(user=year.planner, version=before),
    ]
    for change in refused:
        with pytest.raises(WrongStateError, match="dates"):
            change()
    assert list(days_of(year)) == agreed
    assert list(copy_request(user=year.operator, request=request).asked.runs["R1"].running_days) == agreed


def test_a_path_that_was_agreed_for_a_week_takes_a_calendar_but_no_exception(talks):
    talks.agreed(talks.operator, wish(days=MON_FRI), {"R1": "08:00"})
    set_year(talks)
    do(talks, "add_holidays", country="CH")
    assert days_of(talks).describe() == "Mon–Fri"
    with pytest.raises(WrongStateError):
        do(talks, "cancel_trains", run="R1", first="08:00", dates="2027-05-07")


def losses(request):
    [shift] = offered_shifts(request, request.offer)
    return [(loss.repetition, loss.days.describe()) for loss in shift.losses]


def test_an_offer_tells_the_date_that_it_lacks_even_if_the_request_had_no_calendar(talks):
    request = talks.taken(talks.operator, wish(days=MON_FRI))
    set_year(talks)
    do(talks, "cancel_trains", run="R1", first="09:00", dates="2027-05-07")
    assert losses(talks.offer(request, {"R1": "08:00"})) == [(2, "7 May")]


def test_a_request_is_taken_up_with_its_dates_after_the_calendar_has_changed(year):
    request = actions.submit(user=year.operator, request=year.write(year.operator, wish(days=MON_FRI, dates=["Beet"])))
    do(year, "remove_period", id="Beet")
    do(year, "set_holiday", date="2027-11-01")
    request = actions.take(user=year.planner, request=request)
    assert losses(year.offer(request, {"R1": "08:00"})) == [(1, "1 Nov"), (2, "1 Nov")]


def test_a_solve_is_not_offered_once_its_trains_have_other_dates(year):
    request = year.taken(year.operator, wish(days=MON_FRI))
    solve = year.timetable({"R1": "08:00"})
    do(year, "set_holiday", date="2027-11-01")
    with pytest.raises(WrongStateError, match="calendar has changed"):
        actions.make_offer(user=year.planner, request=request, solve=solve)


def test_a_network_and_a_psi_of_the_library_each_keep_their_dates(year, team):
    do(year, "close_stretch", first="A", last="B", start="1", end="4", dates="Beet")
    network = save_network_to_library(user=year.planner, scenario=year.scenario, name="Line")
    do(year, "change_period", id="Beet", dates="2027-10-04..2027-10-08")
    do(year, "add_run", origin="A", destination="C", first="08:00", dates="Beet")
    intention = save_intention_to_library(user=year.planner, scenario=year.scenario, name="Beet")
    new = parsed(
        start_from_library(user=year.planner, team=team, name="N", network=network, intention=intention).document
    )
    assert [run.running_days.describe() for run in new.runs.values()] == ["“Beet”"]
    assert new.closures[-1].days.describe() == "20 Sep–26 Nov"


def test_a_request_for_dates_outside_the_calendar_is_not_submitted(year):
    request = year.write(year.operator, wish(dates=["2028-05-08"]))
    with pytest.raises(BadInputError, match="has no date"):
        actions.submit(user=year.operator, request=request)
