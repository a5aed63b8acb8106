import json
import re

import pytest
from django.urls import reverse

from services.scenarios.actions import create_scenario
from tests.material import EXPECTED, case_document
from tests.solver.tiny import tiny_document
from tests.two_operators import two_operators


@pytest.fixture
def visit(client, planner, team):
    client.force_login(planner)

    def get(document, **query):
        scenario = create_scenario(user=planner, team=team, document=document)
        response = client.get(reverse("pages:method", args=[scenario.pk]), query)
        assert response.status_code == 200
        return response

    return get


def strokes(figure, layer):
    """Each as a list of (position, minute)."""
    found = []
    for trace in figure["data"]:
        if trace["meta"]["layer"] == layer:
            found.append([])
            for point in zip(trace["x"], trace["y"], strict=True):
                found.append([]) if point[0] is None else found[-1].append(point)
    return [stroke for stroke in found if stroke]


def minutes(figure, layer):
    return [[minute for _, minute in stroke] for stroke in strokes(figure, layer)]


@pytest.mark.parametrize("role", ["operator", "observer"])
def test_only_planners_see_the_working_copy(client, request, scenario, published, role):
    client.force_login(request.getfixturevalue(role))
    assert client.get(reverse("pages:method", args=[scenario.pk])).status_code == 403


def test_slots_are_drawn_as_propagated(visit):
    figure = visit(case_document("slots")).context["slot_figure"]
    assert minutes(figure, "trains") == [[480, 490, 491, 508], [484, 494, 495, 511]]
    assert minutes(figure, "given")


def test_each_class_is_folded_onto_the_period_with_its_trains(visit):
    page = visit(case_document("classes"), period=60, run="Forty").context
    # 06:00, 06:40 and 07:20, each with three trains, and a trip of 10 min.
    assert minutes(page["period_slots"], "trains") == [[0, 10], [40, 50], [20, 30]]
    assert [row.trains for row in page["classes"]] == [3, 3, 3]
    assert {row.name: row.classes for row in page["candidates"]}.items() >= {"60": 8, "120": 10, "none": 23}.items()


def test_a_morning_and_an_evening_train_overlap_falsely(visit):
    response = visit(case_document("apart-in-the-day"), period=60)
    assert [response.context[case]["count"] for case in ("real", "false", "both")] == [0, 1, 0]
    assert "Evening, folded here from 11 h later" in response.text


def test_a_failure_of_the_second_assumption_is_listed_and_drawn(visit):
    response = visit(case_document("assumption-2"), period=60, failure=1)
    assert "X and Y can meet between A and B at about 07:30" in response.text
    # X from 07:00; Y from 07:30; and Y again an hour earlier.
    assert minutes(response.context["both"]["figure"], "trains") == [[420, 430], [450, 460], [390, 400]]


def test_a_failure_of_the_first_assumption_stops_the_method(visit):
    response = visit(case_document("assumption-1"), period=60)
    assert "the day cannot be folded" in response.text
    assert "Both assumptions hold at T = 120 min." in response.text
    assert "period_slots" not in response.context


def test_the_timetable_is_folded_only_while_it_is_that_of_the_working_copy(client, planner, scenario, solved):
    client.force_login(planner)
    url = reverse("pages:method", args=[scenario.pk])
    assert minutes(client.get(url, {"period": 60}).context["period_trains"], "trains") == [
        [0, 7, 8, 17],
        [30, 39, 40, 47],
    ]
    scenario.document["runs"][0]["repeat"] = 3
    scenario.save()
    assert "has changed since it was last solved" in client.get(url).text


def test_an_empty_slot_is_explained(visit):
    assert "The method stops at its first step" in visit(case_document("empty-slot")).text


def test_without_runs_it_says_what_to_do(visit):
    assert "No runs yet" in visit(two_operators() | {"runs": [], "connections": []}).text


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ({"period": "hourly"}, "The period must be auto, none, or minutes"),
        ({"period": "0:01"}, "the day cannot be folded"),
        ({"period": "none"}, "nothing is folded"),
        ({"period": "1000000"}, "Solve at T = 1000000 min"),
        ({"via": ["A", "nowhere"]}, "That corridor cannot be drawn"),
        ({"run": "nobody", "failure": "99"}, "Where the first train of S1"),
    ],
)
def test_any_address_gives_a_page(visit, query, text):
    assert text in visit(two_operators(), **query).text


def test_every_case_and_odd_scenario_is_drawn(visit):
    documents = [(case_document(name), 60) for name in EXPECTED] + [(tiny_document(seed), 11) for seed in range(20)]
    for document, period in documents:
        text = visit(document, period=period).text
        figures = [json.loads(found) for found in re.findall(r'<script type="application/json">(.*?)</script>', text)]
        assert all(strokes(figure, "slots") for figure in figures), document["name"]
        assert figures or "The method stops at its first step" in text
