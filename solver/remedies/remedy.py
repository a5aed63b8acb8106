"""A way out of a clash."""

from dataclasses import dataclass
from enum import StrEnum

from solver.formats.documents import Document
from solver.model.timetable import Times


class RemedyKind(StrEnum):
    WIDEN = "widen"
    GIVE_UP_CONNECTION = "give_up_connection"
    GIVE_UP_SYMMETRY = "give_up_symmetry"
    CANCEL_TRAIN = "cancel_train"
    DROP_RUN = "drop_run"
    CUT_SHORT = "cut_short"
    BUILD = "build"
    AS_IT_IS = "as_it_is"
    """The scenario does fit, although a solve has found nothing."""


@dataclass(frozen=True, kw_only=True)
class Remedy:
    kind: RemedyKind
    title: str
    changes: tuple[str, ...]
    effects: tuple[str, ...]
    """Who suffers, and by how much."""
    runs: tuple[str, ...]
    """Those that it changes."""
    harm: float
    """In minutes of one train, on an average day. The least comes first."""
    document: Document
    times: Times
