from typing import Literal

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from services.errors import NotFoundError, found
from services.intentions.models import Intention
from services.networks.models import Network
from services.scenarios.edits import Edit, differences
from services.scenarios.models import Change, Scenario, Version
from services.scenarios.parsing import parsed
from services.teams.library import unused_name
from services.teams.models import LibraryEntry, Membership
from services.teams.rules import SEE_PLANS, SEE_TEAM, teams_where
from solver.editing.edits import by_id
from solver.editing.new_network import fitted_to_network
from solver.formats.documents import Document
from solver.formats.scenario.corridors import corridors_among
from solver.text.message import phrase


def visible_scenarios(*, user: User) -> QuerySet[Scenario]:
    """Planners know all of a team's scenarios, other members those that are not private. See also `working_copy`."""
    known = Q(team__in=teams_where(user, SEE_PLANS)) | Q(team__in=teams_where(user, SEE_TEAM), is_private=False)
    return Scenario.objects.filter(known).select_related("team").defer("document")


def get_scenario(*, user: User, pk: int) -> Scenario:
    return found(visible_scenarios(user=user), pk=pk)


def membership_for(*, user: User, scenario_id: int) -> Membership:
    """The user's, in the scenario's team."""
    return found(Membership.objects.all(), user=user, team__scenarios=scenario_id)


def working_copy(*, user: User, pk: int, locked: bool = False) -> Scenario:
    """The scenario with its `document`, read in one go with its `revision`. Lock it in order to change it."""
    rows = visible_scenarios(user=user).filter(team__in=teams_where(user, SEE_PLANS)).defer(None)
    scenario = found(rows.select_for_update(of=["self"]) if locked else rows, pk=pk)
    if locked:
        scenario.refuse_if_archived()
    return scenario


def visible_changes(*, user: User) -> QuerySet[Change]:
    return Change.objects.filter(scenario__team__in=teams_where(user, SEE_PLANS)).select_related("author")


def visible_versions(*, user: User) -> QuerySet[Version]:
    """The history, which leaves out the scenarios of works timetables."""
    return _all_versions(user).filter(is_works=False)


def _all_versions(user: User) -> QuerySet[Version]:
    return (
        Version.objects.filter(scenario__team__in=teams_where(user, SEE_PLANS))
        .select_related("scenario__team", "author")
        .defer("document", "scenario__document")
    )


def get_version(*, user: User, pk: int) -> Version:
    return found(_all_versions(user), pk=pk)


def network_differences(*, user: User, scenario: Scenario, network: Network) -> list[Edit]:
    """What taking a network from the library would change. To take it, pass these to `edit_scenario`."""
    document = working_copy(user=user, pk=scenario.pk).document
    if network.team_id != scenario.team_id:
        raise NotFoundError(phrase("There is no such network."))
    rest: Document = {key: value for key, value in document.items() if key not in Network.KEYS}
    # The scenario's own corridors stay, as far as the network has their stations.
    own = {corridor["id"]: corridor for corridor in corridors_among(document, by_id(network.document, "nodes"))}
    corridors = list((own | by_id(network.document, "corridors")).values())
    laid = network.laid_under(rest) | {"corridors": corridors}
    return differences(document, fitted_to_network(document, parsed(document), laid))


def name_in_library(scenario: Scenario, shelf: Literal["network", "intention"]) -> str:
    """The name to suggest for saving. It replaces an entry only if this scenario saved it, and no older one has it."""
    entry: LibraryEntry | None = getattr(scenario, shelf)
    if entry and entry.saved_at > scenario.created_at:
        is_inherited = Scenario.objects.filter(pk__lt=scenario.pk, **{shelf: entry}).exists()
        if not is_inherited:
            return entry.name
    return unused_name(Network if shelf == "network" else Intention, scenario.team, scenario.name)
