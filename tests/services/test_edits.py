from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from services.errors import EditClashError, NotFoundError
from services.scenarios import actions
from services.scenarios.edits import Edit, apply_edits, differences, undoing
from services.scenarios.selectors import network_differences, working_copy
from solver.model.errors import BadInputError
from tests.two_operators import two_operators

elements = st.lists(
    st.fixed_dictionaries({"id": st.sampled_from("abcdef"), "value": st.integers(0, 1)}), unique_by=lambda e: e["id"]
)
documents = st.fixed_dictionaries({"nodes": elements, "runs": elements}, optional={"period": st.integers(1, 2)})


@settings(derandomize=True, deadline=None)
@given(documents, documents)
def test_differences_lead_from_one_document_to_the_other_and_back(old, new):
    untouched = deepcopy(old)
    edited, done = apply_edits(old, differences(old, new))
    assert (edited, old) == (new, untouched)
    assert apply_edits(edited, undoing(done))[0] == old


def test_undoing_a_removal_puts_the_element_back_in_its_place():
    document = two_operators()
    edited, done = apply_edits(document, [Edit("nodes", "B", document["nodes"][1], None)])
    assert apply_edits(edited, undoing(done))[0] == document


@pytest.mark.parametrize(
    "edit",
    [
        Edit("trains", "A", None, {"id": "A"}),
        Edit("nodes", "D", None, {"id": "E"}),
        Edit("nodes", "D", None, "D"),
        Edit("scenario", "nodes", None, []),
        Edit("order", "nodes", ["A", "B", "C"], ["C", "A"]),
        Edit("order", "nodes", ["A", "B", "C"], None),
    ],
)
def test_a_malformed_edit_is_bad_input(edit):
    with pytest.raises(BadInputError):
        apply_edits(two_operators(), [edit])


def test_edits_from_one_revision_to_different_elements_both_land(planner, admin, scenario):
    a, b, _ = scenario.document["nodes"]
    actions.edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "A", a, a | {"name": "Aberg"})])
    after = actions.edit_scenario(user=admin, scenario=scenario, edits=[Edit("nodes", "B", b, b | {"name": "Bach"})])
    assert [node.get("name") for node in after.document["nodes"]] == ["Aberg", "Bach", None]
    assert list(after.changes.values_list("revision", "author__username")) == [(3, "admin"), (2, "planner")]


@pytest.mark.parametrize(
    ("second", "refusal"),
    [
        (Edit("nodes", "A", {"id": "A", "name": "Stale"}, None), EditClashError),
        (Edit("nodes", "A", two_operators()["nodes"][0], None), BadInputError),
    ],
)
def test_a_refused_edit_takes_the_others_with_it(planner, scenario, second, refusal):
    with pytest.raises(refusal):
        actions.edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "D", None, {"id": "D"}), second])
    assert working_copy(user=planner, pk=scenario.pk).document == two_operators()
    assert not scenario.changes.exists()


def test_a_scenario_takes_copies_from_the_library_and_sees_a_newer_network_first(planner, team, scenario):
    network = actions.save_network_to_library(user=planner, scenario=scenario, name="Valley")
    intention = actions.save_intention_to_library(user=planner, scenario=scenario, name="Hourly")
    copy = actions.start_from_library(user=planner, team=team, name="Copy", network=network, intention=intention)
    assert copy.document == {key: value for key, value in two_operators().items() if key != "description"} | {
        "name": "Copy"
    }

    actions.edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "D", None, {"id": "D"})])
    newer = actions.save_network_to_library(user=planner, scenario=scenario, name="Valley")
    assert (newer.pk, newer.revision) == (network.pk, 2)
    assert network_differences(user=planner, scenario=copy, network=newer) == [Edit("nodes", "D", None, {"id": "D"}, 3)]


def test_a_library_serves_its_own_team_alone(planner, scenario, outsider):
    network = actions.save_network_to_library(user=planner, scenario=scenario, name="Valley")
    with pytest.raises(NotFoundError):
        actions.start_from_library(user=outsider, team=outsider.memberships.get().team, name="Taken", network=network)
