"""Keeps promised paths as they are, whatever is edited, solved, restored or published."""

from services.offers import older_versions
from services.offers.edited import checked_edit
from services.offers.publishing import as_published


class OfferedPaths:
    """The `PromiseGuard` of open offers and agreed paths."""

    for_editing = staticmethod(checked_edit)
    for_solving = staticmethod(older_versions.to_solve)
    for_restoring = staticmethod(older_versions.to_restore)
    reservations = staticmethod(older_versions.reservations)
    for_publishing = staticmethod(as_published)
