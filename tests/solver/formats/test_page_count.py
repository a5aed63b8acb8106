import re

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.exports import ExportOptions, export
from solver.formats.pdf.page_count import estimated_pages
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from tests.solving import crowded_line


@pytest.mark.parametrize("choice", [{}, {"parts": ("posters",), "station": "B"}, {"line": "R3", "paper": "a3"}])
def test_the_estimate_is_near_the_pages_made_and_progress_rises_with_each(choice):
    scenario, options, shares = parse_scenario(crowded_line()), ExportOptions(day="mon", **choice), []
    times = provisional_timetable(scenario).times
    made = export(scenario, roll_out(scenario, times), "pdf", options, on_progress=shares.append)
    pages = len(re.findall(rb"/Type /Page\b", made.content))
    assert estimated_pages(scenario, times, options) == pytest.approx(pages, rel=0.2, abs=1)
    assert (len(shares), shares) == (pages, sorted(shares))
