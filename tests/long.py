"""Tests that run only with `--long`: the largest inputs, further seeds, and faults on a team's servers.

With them, two cores need more than 20 minutes.
"""

import re

LONG = (
    r"test_random_steps\.py::.*\[Negotiations\]",
    r"test_public_feeds\.py::.*\[(br-sao-paulo|it-trenord)",
    r"test_both_engines_agree_with_exhaustive_search\[(30|60)-",
    r"test_headway_between\.py::test_each_engine_agrees_with_exhaustive_search\[way[12]\]",
    r"(test_faults|test_first_visit|test_same_instant)\.py::.*\[servers\]",
    r"test_server\.py::",
    r"test_it_goes_to_postgresql_and_back_unchanged",
    r"test_every_screen_opens_odd_shapes_and_is_accessible",
    r"test_every_screen_shows_a_date_of_any_calendar",
)


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests that tests/long.py lists")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        is_long = re.compile("|".join(LONG)).search
        config.hook.pytest_deselected(items=[item for item in items if is_long(item.nodeid)])
        items[:] = [item for item in items if not is_long(item.nodeid)]
