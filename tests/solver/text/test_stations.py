import pytest

from solver.text.stations import matching_stations

NAMES = {"A": "Zug", "B": "Zug", "C": "A", "D": "Baar"}


@pytest.mark.parametrize(
    ("text", "given", "typed"),
    [
        ("A", ["A"], ["C"]),
        ("Zug", ["A", "B"], ["A", "B"]),
        ("Zug (B)", ["B"], ["B"]),
        (" baar ", ["D"], ["D"]),
        ("Ba", [], ["D"]),
        ("Cham", [], []),
    ],
)
def test_a_text_means_these_stations(text, given, typed):
    assert matching_stations(NAMES, text) == given
    assert matching_stations(NAMES, text, is_typed=True) == typed
