"""A later version of `two_operators`: S1's second train is cancelled, and the rival runs five minutes later."""

from services.scenarios.actions import freeze_version, replace_document
from services.solves.actions import keep_given_times
from tests.two_operators import SECRET, TIMES, two_operators


def second_draft():
    document = two_operators()
    own, rival = document["runs"]
    own["omit"] = [{"repetitions": [2]}]
    rival["stops"][0]["departure"] = ["06:35", "06:35"]
    document["connections"][0]["max"] = 18
    return document


def store_second_draft(planner, scenario):
    """Returns the solve that holds its times."""
    scenario.refresh_from_db()
    replace_document(user=planner, scenario=scenario, document=second_draft(), revision=scenario.revision)
    version = freeze_version(user=planner, scenario=scenario, message="Second draft")
    times = TIMES | {f"{SECRET}-run": [time_s + 300 for time_s in TIMES[f"{SECRET}-run"]]}
    return keep_given_times(user=planner, version=version, times=times, source="draft.csv")
