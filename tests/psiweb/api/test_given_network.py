"""A perimeter and a network from the library, by the API."""

from services.imports.models import Import
from services.networks.actions import save_network
from tests.feeds import feed
from tests.solver.formats.test_given_network import LOCAL, network
from tests.worker import work


def test_a_feed_is_laid_on_a_network_and_cut_with_a_corrected_match(api, planner, team):
    document = network("B C Dee E")
    surveyed = save_network(user=planner, team=team, name="Surveyed", document=document)
    call = api(planner)
    pk = call("POST", f"teams/railway/imports/?network={surveyed.pk}&border=C&border=Z", feed(LOCAL)).json()["id"]
    work(Import.objects.get(pk=pk))
    read = call("GET", f"imports/{pk}/").json()
    assert [fault["place"] for fault in read["faults"]] == ["border"]
    assert [match["node"] for match in read["matches"]] == [None, "B", "C", None, "E"]

    call("PUT", f"imports/{pk}/options/", {"network": surveyed.pk, "border": ["B", "Dee"], "matches": ["D=Dee"]})
    work(Import.objects.get(pk=pk))
    scenario = call("POST", f"imports/{pk}/save/", {}).json()["id"]
    saved = call("GET", f"scenarios/{scenario}/document/").json()
    assert saved["sections"] == document["sections"][:2]
    assert saved["runs"][0]["stops"][-1] == {"node": "Dee", "trip": [10, 11.5], "arrival": ["05:25", "05:35"]}
    assert team.scenarios.get().network == surveyed


def test_another_teams_network_is_not_found(api, planner, outsider):
    theirs = save_network(user=outsider, team=outsider.memberships.get().team, name="Theirs", document=network())
    assert api(planner)("POST", f"teams/railway/imports/?network={theirs.pk}", feed(LOCAL)).status_code == 404


def test_a_saved_timetable_follows_a_cut_and_its_undo(api, planner):
    call = api(planner)
    pk = call("POST", "teams/railway/imports/", feed(LOCAL | {"r1": "A 6:00, E 6:20"})).json()["id"]
    work(Import.objects.get(pk=pk))
    scenario = f"scenarios/{call('POST', f'imports/{pk}/save/', {}).json()['id']}"
    whole = call("GET", f"{scenario}/document/").json()

    def departures():
        solve = call("GET", f"{scenario}/solves/").json()["results"][0]["id"]
        trains = call("GET", f"solves/{solve}/timetable/json/").json()["trains"]
        return sorted((train["stops"][0]["node"], train["stops"][0]["departure"]) for train in trains)

    cut = {"operation": "cut_to_perimeter", "arguments": {"border": ["B", "D"]}}
    revision = call("POST", f"{scenario}/operations/", cut).json()["revision"]
    assert departures() == [("B", "05:10:00"), ("B", "06:05:00")]
    call("POST", f"{scenario}/operations/", {"operation": "undo", "arguments": {"revision": revision}})
    assert call("GET", f"{scenario}/document/").json() == whole
    assert departures() == [("A", "05:00:00"), ("A", "06:00:00")]
