from collections.abc import Callable, Sequence
from contextlib import suppress

from django.contrib.auth.models import User
from django.db import connection, transaction

from services.errors import NotFoundError, RefusedError, StaleError, found
from services.fields import storable
from services.intentions.actions import save_intention
from services.intentions.models import Intention
from services.networks.actions import save_network
from services.networks.models import Network
from services.scenarios import messages
from services.scenarios.edits import Edit, apply_edits, differences
from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import parsed, summary_of
from services.scenarios.promises import guards
from services.teams.models import Team
from services.teams.rules import EDIT_PLANS, require
from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.model.errors import BadInputError
from solver.text.message import phrase


def create_scenario(*, user: User, team: Team, document: Document, private: bool = False) -> Scenario:
    require(user, EDIT_PLANS, team)
    name = storable(parsed(document).name)
    return Scenario.objects.create(
        team=team, name=name, document=with_ids(document), created_by=user, is_private=private
    )


@transaction.atomic
def start_from_library(
    *, user: User, team: Team, name: str, network: Network, intention: Intention | None = None, private: bool = False
) -> Scenario:
    if any(entry and entry.team_id != team.pk for entry in (network, intention)):
        raise NotFoundError(phrase("The team's library has no such entry."))
    offer = intention.document if intention else {"runs": []}
    document = network.laid_under({"format": "psi-scenario/1", "name": name, **offer})
    scenario = create_scenario(user=user, team=team, document=document, private=private)
    scenario.network, scenario.intention = network, intention
    scenario.save(update_fields=["network", "intention"])
    return scenario


@transaction.atomic
def save_network_to_library(*, user: User, scenario: Scenario, name: str) -> Network:
    scenario = lock_scenario(user, scenario)
    scenario.network = save_network(user=user, team=scenario.team, name=name, document=scenario.document)
    scenario.save(update_fields=["network"])
    return scenario.network


@transaction.atomic
def save_intention_to_library(*, user: User, scenario: Scenario, name: str) -> Intention:
    scenario = lock_scenario(user, scenario)
    scenario.intention = save_intention(user=user, team=scenario.team, name=name, document=scenario.document)
    scenario.save(update_fields=["intention"])
    return scenario.intention


def edit_scenario(*, user: User, scenario: Scenario, edits: Sequence[Edit]) -> Scenario:
    """All of the edits or none. Refused only if one of their elements has changed, or the result is invalid."""
    _validate_ahead(user, scenario, lambda document: apply_edits(document, edits)[0])
    with transaction.atomic():
        scenario = _lock(user, scenario)
        document, done = apply_edits(scenario.document, edits)
        return _revise(user, scenario, document, done) if done else scenario


def replace_document(*, user: User, scenario: Scenario, document: Document, revision: int) -> Scenario:
    """The edit of everything that differs from `revision`, which must still be the latest."""
    _validate_ahead(user, scenario, lambda _: document)
    with transaction.atomic():
        scenario = _lock(user, scenario)
        if revision != scenario.revision:
            raise StaleError(
                phrase("The scenario has changed since you read it. Read it again, and repeat your change.")
            )
        parsed(document)
        document = with_ids(document)
        return _revise(user, scenario, document, differences(scenario.document, document))


def _validate_ahead(user: User, scenario: Scenario, changed: Callable[[Document], Document]) -> None:
    """On SQLite every writer waits for the lock. What is validated before it is taken is remembered under it."""
    if not connection.in_atomic_block:
        require(user, EDIT_PLANS, scenario.team)
        with suppress(RefusedError, BadInputError):
            document = found(Scenario.objects.only("document"), pk=scenario.pk).document
            summary_of(parsed(document), parsed(changed(document)))


@transaction.atomic
def freeze_version(*, user: User, scenario: Scenario, message: str = "", is_automatic: bool = False) -> Version:
    scenario = _lock(user, scenario)
    parent = scenario.versions.filter(is_works=False).defer("document").first()
    return scenario.versions.create(
        number=parent.number + 1 if parent else 1,
        revision=scenario.revision,
        parent=parent,
        document=scenario.document,
        author=user,
        message=storable(message),
        is_automatic=is_automatic,
    )


@transaction.atomic
def current_version(*, user: User, scenario: Scenario, message: str = "", is_automatic: bool = True) -> Version:
    """The version that equals the working copy: the latest, or else a new one."""
    scenario = _lock(user, scenario)
    latest = scenario.versions.filter(is_works=False).first()
    if latest and latest.document == scenario.document:
        return latest
    return freeze_version(user=user, scenario=scenario, message=message, is_automatic=is_automatic)


@transaction.atomic
def version_to_solve(*, user: User, version: Version) -> Version:
    """The version itself; or, where it lacks what has been promised since, a child of it that has that too."""
    scenario, document = _lock(user, version.scenario), version.document
    version.refuse_if_works()
    for guard in guards:
        document = guard.for_solving(scenario, version, document)
    if document == version.document:
        return version
    if same := next(
        (child for child in version.children.filter(scenario=scenario) if child.document == document), None
    ):
        return same
    return scenario.versions.create(
        number=max(scenario.versions.values_list("number", flat=True)) + 1,
        revision=version.revision,
        parent=version,
        document=document,
        author=user,
        message=messages.WITH_REQUESTS(number=version.number),
        is_automatic=True,
    )


def revise_for_guard(user: User, scenario: Scenario, document: Document) -> None:
    """For the service that makes and ends promises. It has checked the user's right, and holds the row's lock."""
    if edits := differences(scenario.document, document):
        _revise(user, scenario, document, edits, by_guard=True)


def lock_scenario(user: User, scenario: Scenario) -> Scenario:
    """The row as it is now, held against other writers until the transaction ends."""
    require(user, EDIT_PLANS, scenario.team)
    return found(Scenario.objects.select_for_update(), pk=scenario.pk)


def _lock(user: User, scenario: Scenario) -> Scenario:
    """For a change to the scenario itself, which the archive does not allow."""
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    return scenario


def _revise(
    user: User, scenario: Scenario, document: Document, edits: Sequence[Edit], *, by_guard: bool = False
) -> Scenario:
    """The only place where a working copy changes."""
    before, after = parsed(scenario.document), parsed(document)
    for guard in () if by_guard else guards:
        if (allowed := guard.for_editing(scenario, document)) != document:
            document, edits = allowed, differences(scenario.document, allowed)
    scenario.name = storable(after.name)
    scenario.document = document
    scenario.revision += 1
    scenario.save()
    scenario.changes.create(
        revision=scenario.revision, author=user, edits=list(map(vars, edits)), summary=summary_of(before, after)
    )
    scenario.announce()
    return scenario
