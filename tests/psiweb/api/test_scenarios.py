import json

import pytest

from tests.two_operators import two_operators


@pytest.fixture
def call(api, planner):
    return api(planner)


def test_a_faulty_file_is_refused_with_each_fault(call):
    document = two_operators()
    document["sections"][0]["b"] = "Nowhere"
    document["nodes"][1]["trakcs"] = 2
    response = call("POST", "teams/railway/scenarios/", document)
    paths = [fault["path"] for fault in response.json()["faults"]]
    assert response.status_code == 400
    assert ["sections", 0, "b"] in paths
    assert ["nodes", 1, "trakcs"] in paths


@pytest.mark.parametrize("body", [b"", b"[]", b"null", b'{"format": ', b"[" * 100_000, b'{"name": "\\u0000"}', b"\xff"])
@pytest.mark.parametrize("route", ["teams/railway/scenarios/", "scenarios/{}/changes/"])
def test_a_body_that_makes_no_sense_is_400(call, scenario, route, body):
    response = call("POST", route.format(scenario.pk), body)
    assert response.status_code == 400
    assert response.json()["faults"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_is_read_alike(call, encoding):
    text = json.dumps(two_operators() | {"name": "Zürich"}, ensure_ascii=False)
    assert call("POST", "teams/railway/scenarios/", text.encode(encoding)).json()["name"] == "Zürich"


def test_links_get_their_ids(call):
    document = two_operators()
    del document["connections"][0]["id"]
    created = call("POST", "teams/railway/scenarios/", document).json()
    assert call("GET", f"scenarios/{created['id']}/document/").json()["connections"][0]["id"] == "connection-1"


def test_put_needs_the_latest_etag(call, scenario):
    route = f"scenarios/{scenario.pk}/document/"
    first = {"If-Match": call("GET", route)["ETag"]}
    mine, theirs = two_operators() | {"name": "Mine"}, two_operators() | {"name": "Theirs"}
    assert call("PUT", route, mine).status_code == 428
    assert call("PUT", route, mine, **{"If-Match": '"other"'}).status_code == 412
    assert call("PUT", route, mine | {"runs": 3}, **first).status_code == 400
    accepted = call("PUT", route, mine, **first)
    assert call("PUT", route, theirs, **first).status_code == 412
    assert call("GET", route).json() == mine
    assert call("PUT", route, theirs, **{"If-Match": f"W/{accepted['ETag']}"}).status_code == 200


def test_put_logs_the_elements_that_it_changed(call, scenario):
    document = two_operators()
    document["sections"][0]["headway"] = 3
    call("PUT", f"scenarios/{scenario.pk}/document/", document, **{"If-Match": '"1"'})
    [change] = call("GET", f"scenarios/{scenario.pk}/changes/").json()["results"]
    [edit] = change["edits"]
    assert (change["author"], change["revision"], edit["kind"], edit["id"]) == ("planner", 2, "sections", "AB")
    assert (edit["before"]["headway"], edit["after"]["headway"]) == (2, 3)


def test_the_later_edit_of_an_element_is_refused_and_shown_the_earlier(call, scenario):
    section = two_operators()["sections"][0]

    def set_headway(minutes):
        edit = {"kind": "sections", "id": "AB", "before": section, "after": section | {"headway": minutes}}
        return call("POST", f"scenarios/{scenario.pk}/changes/", {"edits": [edit]})

    assert set_headway(3).status_code == 200
    refused = set_headway(4)
    assert refused.status_code == 409
    assert refused.json()["clashes"] == [{"kind": "sections", "id": "AB", "current": section | {"headway": 3}}]


def test_a_version_stays_as_it_was_frozen(call, scenario, version):
    call("PUT", f"scenarios/{scenario.pk}/document/", two_operators() | {"name": "Later"}, **{"If-Match": '"1"'})
    second = call("POST", f"scenarios/{scenario.pk}/versions/", {"message": "Renamed"}).json()
    assert (second["number"], second["parent"], second["author"]) == (2, version.pk, "planner")
    assert call("GET", f"versions/{version.pk}/document/").json() == two_operators()
    assert call("GET", f"versions/{second['id']}/document/").json()["name"] == "Later"
