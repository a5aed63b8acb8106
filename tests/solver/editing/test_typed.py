"""A field takes what planners type in each of our languages."""

from collections.abc import Callable

import pytest

from solver.editing import typed
from solver.model.runs import Range


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (typed.number, "2,5", 2.5),
        (typed.whole, "3,0", 3),
        (typed.signed_duration, "−2,5", -150),
        (typed.duration_range, "2,5 bis 3", Range(150, 180)),
        (typed.duration_range, "2′30″ à 3,5 min", Range(150, 210)),
        (typed.slot, "7:30 a 7:40", Range(27_000, 27_600)),
        (typed.slot, "7:30 ±1,5", Range(26_910, 27_090)),
        (typed.minute, "58,5", 3510),
        *((typed.minutes_of_the_hour, f":58½ {word} :28½", [3510, 1710]) for word in ("and", "und", "et", "e")),
    ],
)
def test_a_decimal_comma_and_the_words_between_two_values_are_read(
    read: Callable[[str], object], text: str, value: object
) -> None:
    assert read(text) == value
