"""Naming versions, going back to one, and going on from one in another scenario."""

from django.contrib.auth.models import User
from django.db import transaction

from services.fields import storable
from services.scenarios import messages
from services.scenarios.actions import create_scenario, current_version, edit_scenario, freeze_version
from services.scenarios.edits import differences
from services.scenarios.models import Scenario, Version
from services.scenarios.promises import guards
from services.teams.rules import EDIT_PLANS, require
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase

LONGEST_NAME = 100


def name_version(*, user: User, version: Version, name: str) -> None:
    """The empty name takes it away again."""
    require(user, EDIT_PLANS, version.scenario.team)
    version.scenario.refuse_if_archived()
    version.name = _checked(name)
    version.save(update_fields=["name"])


@transaction.atomic
def restore_version(*, user: User, version: Version) -> Version:
    """Make the working copy equal to `version`, which is then the parent of the version returned.

    Nothing is lost: a working copy that no version holds is frozen first. The scenario keeps its name, and what has
    been promised since stays.
    """
    version.refuse_if_works()
    latest = current_version(
        user=user, scenario=version.scenario, message=messages.BEFORE_RESTORING(number=version.number)
    )
    document = asked = version.document | {"name": latest.document["name"]}
    for guard in guards:
        document = guard.for_restoring(Scenario.objects.get(pk=version.scenario_id), version, document)
    if not (edits := differences(latest.document, document)):
        return latest
    edit_scenario(user=user, scenario=version.scenario, edits=edits)
    message = (messages.RESTORED if document == asked else messages.RESTORED_WITH_REQUESTS)(number=version.number)
    restored = freeze_version(user=user, scenario=version.scenario, message=message)
    return _descending_from(version, restored)


@transaction.atomic
def branch_version(*, user: User, version: Version, name: str, private: bool = False) -> Version:
    """The first version of a new scenario, which starts as a copy of `version`."""
    origin = version.scenario
    require(user, EDIT_PLANS, origin.team)
    if not (name := _checked(name)):
        raise BadInputError([Fault("name", phrase("the new scenario needs a name"), ("name",))])
    branch = create_scenario(user=user, team=origin.team, document=version.document | {"name": name}, private=private)
    branch.network_id, branch.intention_id = origin.network_id, origin.intention_id
    branch.save(update_fields=["network", "intention"])
    return _descending_from(version, freeze_version(user=user, scenario=branch, message=messages.BRANCHED()))


def _descending_from(parent: Version, version: Version) -> Version:
    version.parent = parent
    version.save(update_fields=["parent"])
    return version


def _checked(name: str) -> str:
    name = storable(name).strip()
    if len(name) > LONGEST_NAME:
        raise BadInputError(
            [
                Fault(
                    "name",
                    phrase("has {length} characters; the limit is {limit}", length=len(name), limit=LONGEST_NAME),
                    ("name",),
                )
            ]
        )
    return name
