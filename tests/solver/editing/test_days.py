"""A train keeps its own days and number, and a new one gets those that are usual for its run."""

import pytest

from solver.formats.scenario import parse_scenario
from tests.solver.editing.trying import after, valley

MON_FRI = ["mon", "tue", "wed", "thu", "fri"]
WORKDAYS, WITH_SATURDAY, DAILY, NOT_WEDNESDAY = 0b001_1111, 0b011_1111, 0b111_1111, 0b111_1011


def days(document, run="up"):
    return list(parse_scenario(document).runs[run].train_days)


def numbers(document, run):
    parsed = parse_scenario(document).runs[run]
    return [parsed.number(repetition) for repetition in parsed.repetitions]


def also_on_saturday(last):
    document = after(valley(), "change", kind="runs", id="up", days=MON_FRI)
    return after(document, "set_train_days", run="up", first="06:36", last=last, days=[*MON_FRI, "sat"])


@pytest.mark.parametrize(("last", "count"), [("06:36", 1), ("07:36", 3), ("08:36", 5)])
def test_saturday_stays_with_the_trains_that_were_given_it(last, count):
    document = also_on_saturday(last)
    given = [WORKDAYS, *[WITH_SATURDAY] * count, *[WORKDAYS] * (5 - count)]
    assert days(after(document, "set_pattern", run="up", first="05:36", last="09:06")) == [WORKDAYS, *given, WORKDAYS]
    assert days(after(document, "add_return", run="up"), "S1 to A") == [WORKDAYS] * 6
    assert days(after(document, "add_extra", run="up", at="07:21"), "up extra 07:21") == [WORKDAYS]
    variant = after(document, "add_variant", run="up", first="08:30", last="09:36")
    assert days(variant, "up from 08:36") == [given[-1], WORKDAYS, WORKDAYS]
    cancelled = after(document, "cancel_trains", run="up", first="06:06", last="07:06")
    assert days(cancelled) == [0, 0, 0, *given[3:]]
    assert days(after(cancelled, "restore_trains", run="up", first="06:06", last="07:06")) == given


def test_a_file_that_does_not_name_the_usual_days_has_those_of_most_trains():
    document = valley()
    document["runs"][1] |= {"days": [*MON_FRI, "sat"], "omit": [{"repetitions": [1, 3], "days": ["sat"]}]}
    longer = after(document, "set_pattern", run="bus", last="09:50")
    assert days(longer, "bus") == [WORKDAYS, WITH_SATURDAY, WORKDAYS, WORKDAYS]


def test_a_restored_train_has_the_days_that_it_had():
    document = after(valley(), "set_train_days", run="up", first="07:06", days=MON_FRI)
    cancelled = after(document, "cancel_trains", run="up", first="07:06")
    assert days(cancelled)[2] == 0
    assert after(cancelled, "restore_trains", run="up", first="07:06") == document
    earlier = after(cancelled, "set_pattern", run="up", first="05:36")
    assert days(after(earlier, "restore_trains", run="up", first="07:06")) == [*[DAILY] * 3, WORKDAYS, *[DAILY] * 3]


def test_trains_are_cancelled_and_restored_on_one_day():
    trains = {"run": "up", "first": "06:06", "last": "08:06"}
    document = after(valley(), "cancel_trains", **trains, days=["wed"])
    assert days(after(document, "set_pattern", run="up", last="09:06")) == [*[NOT_WEDNESDAY] * 5, DAILY, DAILY]
    assert after(document, "restore_trains", **trains, days=["wed"]) == valley()
    assert after(document, "restore_trains", **trains) == valley()


def test_the_runs_days_change_for_every_train_and_exceptions_stay():
    document = after(also_on_saturday("06:36"), "set_run_days", run="up", days=["tue", "wed", "thu", "fri", "sun"])
    assert days(document) == [0b101_1110, 0b111_1110, *[0b101_1110] * 4]


@pytest.mark.parametrize(
    ("every", "expected"), [("60", [161, 165, 169]), ("30", [161, 163, 165, 167, 169]), ("120", [161, 169])]
)
def test_the_trains_of_a_variant_keep_their_numbers(every, expected):
    document = after(valley(), "set_pattern", run="up", first="05:00", last="22:00")
    document["runs"][0]["number"] = {"first": 101}
    assert numbers(after(document, "add_variant", run="up", first="20:00", every=every), "up from 20:00") == expected


def test_trains_keep_their_numbers_at_another_interval():
    document = valley()
    document["runs"][0]["number"] = {"first": 101}
    hourly = after(document, "set_pattern", run="up", every="60")
    assert numbers(hourly, "up") == [101, 105, 109]
    assert numbers(after(hourly, "set_pattern", run="up", every="30"), "up") == [101, 103, 105, 107, 109]
    # Even numbers belong to the other direction.
    assert numbers(after(document, "set_pattern", run="up", every="15"), "up")[:3] == [101, 103, 105]
