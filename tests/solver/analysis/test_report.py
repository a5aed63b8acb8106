import numpy as np
import pytest

from solver.analysis.journeys import Matrix
from solver.reports.table import BeforeAfter, ReportColumn, ReportTable, Unit, contrast, written_difference
from solver.reports.travel import summary_table
from solver.text.words import series
from tests.solver.analysis.paper import at


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ("07:06:42", "07:06"),
        ("07:36 07:06", "07:06, 07:36"),
        ("05:50 06:06 06:36 07:06 23:06 24:06 25:06", "05:50, 06:06–07:06 every 30, 23:06–25:06 every 60"),
    ],
)
def test_repeats_are_told_once(times, words):
    assert series(list(map(at, times.split()))) == words


def test_two_tables_are_joined_with_the_differing_rows_first():
    columns = ReportColumn("Line"), ReportColumn("Trains", Unit.NUMBER), ReportColumn("First", Unit.CLOCK)
    before = ReportTable(title="Lines", columns=columns, rows=[("S1", 4, 100), ("S2", 2, 200), ("S3", 1, 300)])
    after = ReportTable(title="Lines", columns=columns, rows=[("S1", 4.001, 100), ("S2", 3, 200)])
    assert contrast(before, after).rows == [
        ("S2", (2, 3), (200, 200)),
        ("S3", (1, 0), (300, None)),
        ("S1", (4, 4.001), (100, 100)),
    ]


@pytest.mark.parametrize(
    ("change", "unit", "words"),
    [((0.5, 0.75), Unit.SHARE, "+25 pt"), ((3600, 3450), Unit.CLOCK, "−2′30″"), ((1, None), Unit.NUMBER, "")],
)
def test_a_difference_is_in_the_unit_that_fits(change, unit, words):
    assert written_difference(BeforeAfter(*change), unit) == words


def test_losing_a_long_journey_does_not_improve_the_mean():
    def matrix(back_s):
        times_s = np.array([[np.nan, 600], [back_s, np.nan]])
        return Matrix(stations="AB", fastest_s=times_s, transfers=times_s * 0, mean_s=times_s)

    pairs, fastest, *_ = summary_table([matrix(6000), matrix(np.nan)]).rows[0]
    assert (pairs, fastest) == ((2, 1), (10, 10))
