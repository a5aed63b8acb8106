"""Operations on the calendar, and on dates. In `valley`, `up` leaves at 06:06–08:36 every 30."""

import pytest

from solver.editing.merging import merge
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.calendar import calendar_of
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley

MON_FRI = "mon,tue,wed,thu,fri"


def year():
    """2027, in which `up` runs Mon–Fri, but not in the summer."""
    document = after(valley(), "set_calendar", **{"from": "2027-01-01", "to": "31.12.2027"})
    document = after(document, "add_period", id="Summer", dates="2027-07-05..2027-08-13")
    return after(document, "set_run_days", run="up", days=MON_FRI, **{"except": "Summer"})


def words(document, run="up"):
    return [days.describe() for days in parse_scenario(document).runs[run].train_days]


def test_a_trains_dates_are_written_as_they_were_put():
    document = after(year(), "cancel_trains", run="up", first="06:36", dates=["2027-05-07"])
    document = after(document, "restore_trains", run="up", first="07:06", dates="2027-05-08")
    usual = "Mon–Fri, not “Summer”"
    assert words(document)[:4] == [usual, f"{usual}, 7 May", f"{usual}, also 8 May", usual]
    assert len(str(element(document, "runs", "up")["omit"])) < 300
    assert words(after(document, "set_pattern", run="up", last="09:06"))[-1] == usual


def test_a_regions_holidays_count_as_sundays():
    # Zug keeps Corpus Christi, 60 days after Easter Sunday, 28 March. Zürich does not.
    for region, runs in (("ZG", False), ("ZH", True)):
        document = after(year(), "add_holidays", country="ch", region=region)
        assert ("2027-05-27" in parse_scenario(document).runs["up"].days(1)) is runs
    assert refusal(year(), "add_holidays", country="CH", region="Zug")[0] == "region"


def test_trains_follow_a_period_and_keep_its_dates_when_it_goes():
    document = after(year(), "change_period", id="Summer", new_id="Break, long", dates="2027-07-12..2027-08-06")
    assert element(document, "runs", "up")["except"] == ["Break, long"]
    outcome = outcome_of(document, "remove_period", id="Break, long")
    assert words(outcome.document)[0] == "Mon–Fri, not 12 Jul–6 Aug"
    assert outcome.notes == ("What referred to “Break, long” now lists its dates.",)


def test_a_shorter_calendar_tells_what_loses_its_dates_and_a_longer_one_brings_them_back():
    document = after(year(), "set_run_days", run="bus", dates="2027-12-24")
    outcome = outcome_of(document, "set_calendar", **{"from": "2027-01-01", "to": "2027-06-30"})
    assert outcome.notes == ("bus has no date in the calendar, and is left out.",)
    assert after(outcome.document, "set_calendar", **{"from": "2027-01-01", "to": "2027-12-31"}) == document


def test_without_the_calendar_usual_weekdays_stay_and_single_dates_go():
    document = after(year(), "set_run_days", run="bus", dates="2027-12-24")
    document = after(document, "close_stretch", first="A", last="B", start="8", end="10", dates="2027-05-08")
    assert refusal(document, "remove_calendar")[0] == "with_dates"
    outcome = outcome_of(document, "remove_calendar", with_dates=True)
    assert [run["id"] for run in outcome.document["runs"]] == ["up"]
    assert set(words(outcome.document)) == {"Mon–Fri"}
    assert [closure["id"] for closure in outcome.document["closures"]] == ["works"]
    assert outcome.notes[-2:] == (
        "bus has no usual weekday, and is removed.",
        "The closure of A–B has no usual weekday, and is removed.",
    )


def test_an_undo_keeps_a_later_change_to_another_date_of_the_same_train():
    base = year()
    first = after(base, "cancel_trains", run="up", first="06:36", dates="2027-05-07")
    both = after(first, "cancel_trains", run="up", first="06:36", dates="2027-06-02")
    runs = (element(document, "runs", "up") for document in (first, base, both))
    undone = base | {"runs": [merge("runs", *runs, 0, calendar_of(base)), element(base, "runs", "bus")]}
    assert words(undone)[1] == "Mon–Fri, not “Summer”, 2 Jun"


def test_a_run_that_is_copied_to_another_calendar_keeps_its_dates():
    other = after(year(), "change_period", id="Summer", dates="2027-08-02..2027-08-06")
    assert words(after(other, "paste_runs", clip=year()), "up 2")[0] == "Mon–Fri, not 5 Jul–13 Aug"


@pytest.mark.parametrize(
    ("document", "operation", "arguments", "field"),
    [
        (valley, "cancel_trains", {"run": "up", "first": "06:06", "dates": "2027-05-07"}, "dates"),
        (valley, "add_holidays", {"country": "CH"}, "calendar"),
        (year, "set_run_days", {"run": "up", "dates": "2028-05-07"}, "dates"),
        (year, "set_run_days", {"run": "up", "except": "Sumer"}, "except"),
        (year, "set_calendar", {"from": "2027-01-01", "to": "2030-01-01"}, "to"),
        (year, "set_holiday", {"date": "2028-01-01"}, "date"),
        (year, "add_period", {"id": "Summer", "dates": "2027-05-07"}, "id"),
        (year, "add_period", {"id": "1.5.2027", "dates": "2027-05-07"}, "id"),
    ],
)
def test_a_fault_is_shown_at_its_field(document, operation, arguments, field):
    assert refusal(document(), operation, **arguments)[0] == field
