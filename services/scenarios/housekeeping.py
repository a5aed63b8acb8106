"""Renaming, copying and opening scenarios, and taking a network from the library into one."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from services.errors import StaleError
from services.networks.models import Network
from services.scenarios.actions import create_scenario, edit_scenario, lock_scenario
from services.scenarios.edits import PROPERTY, Edit, apply_edits
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed
from services.scenarios.selectors import network_differences, working_copy
from solver.analysis.differences import Difference, scenario_differences
from solver.formats.scenario import FaultyScenarioError
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase


@transaction.atomic
def rename_scenario(*, user: User, scenario: Scenario, name: str) -> Scenario:
    """An edit like any other, so it is logged and can be undone."""
    before = lock_scenario(user, scenario).document.get("name")
    return edit_scenario(user=user, scenario=scenario, edits=[Edit(PROPERTY, "name", before, _checked(name))])


@transaction.atomic
def copy_scenario(*, user: User, scenario: Scenario, name: str, private: bool = False) -> Scenario:
    """The working copy alone: no versions, solves or comments."""
    scenario = lock_scenario(user, scenario)
    document = scenario.document | {"name": _checked(name)}
    copy = create_scenario(user=user, team=scenario.team, document=document, private=private)
    copy.network_id, copy.intention_id = scenario.network_id, scenario.intention_id
    copy.save(update_fields=["network", "intention"])
    return copy


@transaction.atomic
def open_scenario(*, user: User, scenario: Scenario) -> Scenario:
    """From now on all members know of it, and operators may ask for paths on its network."""
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    scenario.is_private = False
    scenario.save(update_fields=["is_private"])
    return scenario


@dataclass(frozen=True, kw_only=True)
class Takeover:
    """What a network would change in a scenario; or, in `faults`, why the scenario's runs do not fit it."""

    differences: list[Difference]
    faults: tuple[Fault, ...] = ()
    faults_on_screen: tuple[Fault, ...] = ()
    changes_anything: bool
    seen: str
    """Names the two revisions that were compared."""


def preview_network(*, user: User, scenario: Scenario, network: Network) -> Takeover:
    scenario = working_copy(user=user, pk=scenario.pk)
    edits = network_differences(user=user, scenario=scenario, network=network)
    seen = _revisions(scenario, network)
    try:
        after = parsed(apply_edits(scenario.document, edits)[0])
    except FaultyScenarioError as error:
        names = {node.id: node.name for node in parsed(scenario.document).nodes.values()}
        bare = parsed({"format": scenario.document["format"], "name": scenario.name, **network.document, "runs": []})
        found = scenario_differences(parsed(scenario.document).only(()), bare)
        of_network = [difference for difference in found if difference.kind != "scenario"]
        return Takeover(
            differences=of_network,
            faults=error.faults,
            faults_on_screen=error.on_screen(names).faults,
            changes_anything=True,
            seen=seen,
        )
    differences = scenario_differences(parsed(scenario.document), after)
    return Takeover(differences=differences, changes_anything=bool(edits), seen=seen)


@transaction.atomic
def take_network(*, user: User, scenario: Scenario, network: Network, seen: str) -> Scenario:
    """Exactly what `preview_network` showed under `seen`, or nothing."""
    scenario = lock_scenario(user, scenario)
    network.refresh_from_db(fields=["revision", "document"])
    edits = network_differences(user=user, scenario=scenario, network=network)
    if seen != _revisions(scenario, network):
        raise StaleError(
            phrase("The scenario or the network has changed since you saw the differences. Look at them again.")
        )
    scenario = edit_scenario(user=user, scenario=scenario, edits=edits)
    scenario.network = network
    scenario.save(update_fields=["network"])
    return scenario


def _revisions(scenario: Scenario, network: Network) -> str:
    return f"{scenario.revision}.{network.revision}"


def _checked(name: str) -> str:
    if not name.strip():
        raise BadInputError.at("name", phrase("a scenario needs a name"))
    return name.strip()
