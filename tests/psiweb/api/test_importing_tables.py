from services.imports.models import Import
from tests.worker import work

TABLE = b",,101\nAlder,0.00,6.00\nBirch,5.25,6.08\n"


def test_a_question_is_answered_by_the_api(api, planner, team):
    call = api(planner)

    def read(response):
        job = work(Import.objects.get(pk=response.json()["id"]))
        return call("GET", f"imports/{job.pk}/").json()

    asked = read(call("POST", f"teams/{team.slug}/imports/?name=t.csv", TABLE))
    [question] = asked["questions"]
    assert (asked["state"], question["place"], question["option"]) == ("failed", "t.csv, column B", "roles")
    assert {"value": "B=km", "label": "kilometres"} in question["answers"]

    # Another upload clears away files that cannot be read, but not one that waits for an answer.
    at_once = read(call("POST", f"teams/{team.slug}/imports/?roles=B=miles", TABLE))
    assert [column["role"] for column in at_once["tables"][0]["columns"]] == ["stations", "miles", "times"]

    answered = read(call("PUT", f"imports/{asked['id']}/options/", {"roles": ["B=km"]}))
    assert (answered["state"], answered["questions"], answered["figures"]["trains"]) == ("finished", None, 1)
    assert call("GET", f"imports/{asked['id']}/document/").json()["sections"][0]["km"] == 5.25
    assert call("POST", f"imports/{asked['id']}/save/", {}).status_code == 201
    assert call("GET", f"imports/{asked['id']}/").json()["tables"] is None
