"""Tests that run only with `--long`: with them, two cores need more than 20 minutes."""

import re

LONG = (
    # Further seeds and the largest inputs.
    r"test_random_steps\.py::.*\[Negotiations\]",
    r"test_public_feeds\.py::.*\[(br-sao-paulo|it-trenord)",
    r"test_both_engines_agree_with_exhaustive_search\[(30-|60-|0-instant)",
    r"test_headway_between\.py::test_each_engine_agrees",
    r"diagnose/test_properties\.py::.*[3-9]\]",
    r"test_equivalence\.py::test_(equivalent_where|central_breaks)",
    r"search/test_moves\.py::",
    r"test_requests_solved_together_leave_other_trains_alone",
    # A team's servers, and processes that fail.
    r"\[servers\]",
    r"test_server\.py::",
    r"test_faults\.py::(?!test_a_killed_worker)",
    r"test_it_goes_to_postgresql_and_back_unchanged",
    # Walks over every route or screen.
    r"guards/test_(fuzzed_requests|fuzzed_schema|limits)\.py::",
    r"guards/test_(routes|queries)\.py::.*\[admin\]",
    r"test_every_screen_shows_a_date_of_any_calendar",
    r"test_odd_shapes_open_edit_and_are_accessible",
    r"browser/test_(compare|corrections|every_screen|graphic|housekeeping|method|new_railway|together)\.py::",
    r"browser/test_(calendar|concept|drawing|first_visit|negotiation|safe_edits|whole_lines)\.py::",
    r"test_zug_is_cut_out_corrected",
)


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests that tests/long.py lists")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        is_long = re.compile("|".join(LONG)).search
        config.hook.pytest_deselected(items=[item for item in items if is_long(item.nodeid)])
        items[:] = [item for item in items if not is_long(item.nodeid)]
