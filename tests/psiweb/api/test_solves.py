import io

import openpyxl
import pytest

from services.solves.models import Solve
from tests.two_operators import OBJECTIVE


@pytest.fixture
def call(api, planner):
    return api(planner)


def test_a_new_solve_knows_nothing_yet(call, version):
    options = {"time_limit": 5, "method": "periodic", "period": 60, "formulation": "cycles", "seed": 3}
    solve = call("POST", f"versions/{version.pk}/solves/", options).json()
    assert (solve["state"], solve["options"]) == (
        "queued",
        options | {"keep_trains": False, "stop_early": False, "for_passengers": False, "day": None},
    )
    assert [solve[key] for key in ("status", "objective", "bound", "conflict")] == [None] * 4
    assert call("GET", f"solves/{solve['id']}/timetable/json/").status_code == 409
    assert call("POST", f"solves/{solve['id']}/publish/").status_code == 409


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("time_limit", value) for value in (0, -1, 1e9, "soon", "nan", [])),
        *(("period", value) for value in (0, "hourly", "inf", True, {})),
        *(("seed", value) for value in (-1, 2**31, 1.5)),
        ("method", "magic"),
        ("timelimit", 5),
    ],
)
def test_a_bad_option_is_named(call, version, key, value):
    response = call("POST", f"versions/{version.pk}/solves/", {key: value})
    assert (response.status_code, [fault["place"] for fault in response.json()["faults"]]) == (400, [key])
    assert not Solve.objects.exists()


def test_a_waiting_solve_stops_at_once_and_an_ended_one_stays(call, queued, solved):
    assert call("POST", f"solves/{queued.pk}/stop/").json()["state"] == "stopped"
    assert call("POST", f"solves/{solved.pk}/stop/").json()["state"] == "finished"


def test_the_timetable_is_rolled_out(call, solved):
    timetable = call("GET", f"solves/{solved.pk}/timetable/json/").json()
    assert (timetable["status"], timetable["objective"]) == ("optimal", OBJECTIVE)
    assert timetable["trains"][1]["stops"][2] == {"node": "C", "arrival": "07:17:00", "departure": None}


def test_a_part_claims_no_objective(call, solved):
    part = call("GET", f"solves/{solved.pk}/timetable/json/?line=S1").json()
    assert (list(part), len(part["trains"])) == (["format", "trains"], 2)


def test_a_download_is_named_for_scenario_version_result_and_day(call, solved):
    response = call("GET", f"solves/{solved.pk}/timetable/csv/?day=wed&start-date=2027-01-04", Accept="text/csv")
    assert f"two-operators-version-1-result-{solved.pk}-wed.csv" in response["Content-Disposition"]
    assert b"07:17" in response.content


def test_a_download_is_english_unless_another_language_is_asked_for(call, solved):
    def first_sheet(query):
        content = call("GET", f"solves/{solved.pk}/timetable/xlsx/{query}").content
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True).sheetnames[0]

    assert (first_sheet(""), first_sheet("?language=de")) == ("Contents", "Inhalt")


@pytest.mark.parametrize(
    ("route", "status"), [("railml/", 404), ("pdf/?language=rm", 400), ("csv/?day=wednes", 400), ("csv/?dya=wed", 400)]
)
def test_a_download_that_cannot_be_made_is_refused(call, solved, route, status):
    assert call("GET", f"solves/{solved.pk}/timetable/{route}").status_code == status


def test_a_period_alone_means_the_periodic_method(call, version):
    assert call("POST", f"versions/{version.pk}/solves/", {"period": 60}).json()["options"]["method"] == "periodic"
