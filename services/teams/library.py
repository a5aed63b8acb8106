"""What the libraries of networks and of pSIs have in common."""

from collections.abc import Iterable
from itertools import chain, count
from typing import TypeVar

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from services.fields import storable
from services.teams.models import LibraryEntry, Team
from services.teams.rules import EDIT_PLANS, require
from solver.formats.documents import Document
from solver.model.errors import BadInputError
from solver.text.message import phrase

Entry = TypeVar("Entry", bound=LibraryEntry)
LONGEST_NAME = 200


@transaction.atomic
def save_entry(model: type[Entry], user: User, team: Team, name: str, document: Document, keys: Iterable[str]) -> Entry:
    """Keep these keys of the document under a name, as a new entry or as the next revision of the one so named."""
    require(user, EDIT_PLANS, team)
    name = _checked(name)
    part = {key: document[key] for key in keys if key in document}
    entries = model._default_manager.select_for_update()
    entry, created = entries.get_or_create(team=team, name=name, defaults={"document": part, "saved_by": user})
    if not created:
        entry.document, entry.saved_by, entry.revision = part, user, entry.revision + 1
        entry.save()
    return entry


def rename_entry(*, user: User, entry: LibraryEntry, name: str) -> None:
    require(user, EDIT_PLANS, entry.team)
    name = _checked(name)
    try:
        with transaction.atomic():
            type(entry)._default_manager.filter(pk=entry.pk).update(name=name)
    except IntegrityError as error:
        raise BadInputError.at("name", phrase("the library has another of this name")) from error
    entry.name = name


def delete_entry(*, user: User, entry: LibraryEntry) -> None:
    """Scenarios keep their copies."""
    require(user, EDIT_PLANS, entry.team)
    entry.delete()


def unused_name(model: type[Entry], team: Team, name: str) -> str:
    """The name itself, or with the first number that no entry of the team has."""
    taken = set(model._default_manager.filter(team=team).values_list("name", flat=True))
    name = name[: LONGEST_NAME - len(" (9999)")].strip()
    return next(one for one in chain([name], (f"{name} ({n})" for n in count(2))) if one not in taken)


def entry_as_file(entry: LibraryEntry) -> Document:
    """A network is a whole scenario file without runs. A pSI is one that lacks its network."""
    return {"format": "psi-scenario/1", "name": entry.name, **entry.document, "runs": entry.document.get("runs", [])}


def _checked(name: str) -> str:
    name = storable(name).strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise BadInputError.at("name", phrase("needs 1 to {longest} characters", longest=LONGEST_NAME))
    return name
