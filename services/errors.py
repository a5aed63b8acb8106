"""Why an action or a selector refuses. Bad input is `solver.model.errors.BadInputError`. Messages are for users."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from solver.text.message import phrase

Row = TypeVar("Row", bound=Model)


class RefusedError(Exception):
    """Nothing was changed."""


class NotFoundError(RefusedError):
    """It does not exist, or the user may not know that it does."""


class ForbiddenError(RefusedError):
    """The user may see it, but their role may not do this."""


class WrongStateError(RefusedError):
    """It cannot be done at this point, such as publishing a solve that still runs."""


class ArchivedError(WrongStateError):
    """The scenario is in the archive, where nothing in it changes."""


class StaleError(RefusedError):
    """The user started from a revision that is no longer the latest."""


class EditClashError(RefusedError):
    """Somebody else changed the same elements. `current` holds them as they are now, by kind and id."""

    def __init__(self, current: Mapping[tuple[str, str], Any]) -> None:
        self.current = current
        names = [phrase("“{name}” in {list}", name=name, list=kind) for kind, name in current]
        super().__init__(phrase("Changed by somebody else meanwhile: {names:commas}.", names=names))


def found(rows: QuerySet[Row], **lookup: Any) -> Row:
    """The one row, with the same answer for what is missing and what is hidden."""
    row = rows.filter(**lookup).first()
    if row is None:
        raise NotFoundError(phrase("There is no such {thing}.", thing=rows.model._meta.verbose_name))
    return row
