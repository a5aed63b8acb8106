import pytest

from services.errors import StaleError
from services.networks.actions import save_network
from services.scenarios.housekeeping import copy_scenario, preview_network, rename_scenario, take_network
from services.scenarios.parsing import parsed
from services.teams.library import entry_as_file, rename_entry
from solver.model.errors import BadInputError
from tests.two_operators import two_operators


def newer_network(planner, team, change):
    document = two_operators()
    change(document)
    return save_network(user=planner, team=team, name="Valley", document=document)


def test_a_network_is_taken_only_as_it_was_shown(planner, team, scenario):
    network = newer_network(planner, team, lambda document: document["sections"][0].update(headway=3))
    shown = preview_network(user=planner, scenario=scenario, network=network)
    assert [(each.id, each.details[0][1:]) for each in shown.differences] == [("AB", ("2 min", "3 min"))]
    newer_network(planner, team, lambda document: document["sections"][0].update(headway=4))
    with pytest.raises(StaleError):
        take_network(user=planner, scenario=scenario, network=network, seen=shown.seen)
    seen = preview_network(user=planner, scenario=scenario, network=network).seen
    taken = take_network(user=planner, scenario=scenario, network=network, seen=seen)
    assert (taken.document["sections"][0]["headway"], taken.document["runs"]) == (4, two_operators()["runs"])


def test_a_network_that_the_runs_do_not_fit_says_why(planner, team, scenario):
    network = newer_network(planner, team, lambda document: document["sections"].pop())
    shown = preview_network(user=planner, scenario=scenario, network=network)
    assert [(each.id, each.verb) for each in shown.differences] == [("BC", "removed")]
    assert "S1" in str(shown.faults[0])
    with pytest.raises(BadInputError):
        take_network(user=planner, scenario=scenario, network=network, seen=shown.seen)


def test_library_names_stay_unique_and_a_network_downloads_as_a_scenario(planner, team):
    first, _ = (save_network(user=planner, team=team, name=name, document=two_operators()) for name in "ab")
    with pytest.raises(BadInputError):
        rename_entry(user=planner, entry=first, name=" b ")
    assert list(parsed(entry_as_file(first)).nodes) == ["A", "B", "C"]


def test_a_copy_leads_its_own_life(planner, team, scenario):
    copy = copy_scenario(user=planner, scenario=scenario, name="Copy")
    rename_scenario(user=planner, scenario=copy, name="Variant")
    assert sorted(each.document["name"] for each in team.scenarios.all()) == ["Two operators", "Variant"]
