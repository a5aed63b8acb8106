"""Later versions of two scenarios, to compare with the first."""

import json
from copy import deepcopy

from services.scenarios.actions import freeze_version, replace_document
from services.solves.actions import keep_given_times
from tests.material import ROOT
from tests.two_operators import SECRET, TIMES, two_operators


def second_draft():
    """Of `two_operators`: S1's second train is cancelled, and the rival runs five minutes later."""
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


def central():
    return json.loads((ROOT / "psiweb/pages/teams/examples/central.json").read_text())


def second_central():
    """It adds a peak train, slows a line by 3 min, cancels one train and drops a connection."""
    document = central()
    runs = {run["id"]: run for run in document["runs"]}
    peak = {"id": "S3-peak", "line": "S 3", "days": ["mon", "tue", "wed", "thu", "fri"]}
    stops = deepcopy(runs["S3-pm-LZ"]["stops"])
    stops[0]["departure"] = ["07:00", "07:40"]
    stops[-1].pop("arrival", None)
    document["runs"].append(peak | {"category": "S", "operator": runs["S3-pm-LZ"]["operator"], "stops": stops})
    for name in ("RE24-LZ", "RE24-SS"):
        last = runs[name]["stops"][-1]
        last["trip"] = [round(minutes + 3, 1) for minutes in last["trip"]]
    runs["S2-ER"]["omit"] = [{"repetitions": [5]}]
    document["connections"] = [link for link in document["connections"] if link["from"]["run"] != "IR15-LZ"]
    return document
