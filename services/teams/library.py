"""What the libraries of networks and of pSIs have in common."""

from collections.abc import Iterable
from typing import TypeVar

from django.contrib.auth.models import User
from django.db import transaction

from services.fields import storable
from services.teams.models import LibraryEntry, Team
from services.teams.rules import EDIT_PLANS, require
from solver.errors import BadInputError
from solver.formats.documents import Document

Entry = TypeVar("Entry", bound=LibraryEntry)
LONGEST_NAME = 200


@transaction.atomic
def save_entry(model: type[Entry], user: User, team: Team, name: str, document: Document, keys: Iterable[str]) -> Entry:
    """Keep these keys of the document under a name, as a new entry or as the next revision of the one so named."""
    require(user, EDIT_PLANS, team)
    name = storable(name).strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise BadInputError.at("name", f"needs 1 to {LONGEST_NAME} characters")
    part = {key: document[key] for key in keys if key in document}
    entries = model._default_manager.select_for_update()
    entry, created = entries.get_or_create(team=team, name=name, defaults={"document": part, "saved_by": user})
    if not created:
        entry.document, entry.saved_by, entry.revision = part, user, entry.revision + 1
        entry.save()
    return entry
