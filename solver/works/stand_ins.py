"""How a run of a works timetable names the train that it stands in for. Its id begins with that train's run."""

from solver.formats.documents import Document
from solver.model.timetable import TrainKey

_KEY = "replaces"


def stand_in_for(train: TrainKey) -> Document:
    """The `meta` of a changed train, or of its bus."""
    return {_KEY: {"run": train[0], "repetition": train[1]}}


def replaced_run(run: Document) -> str | None:
    train = (run.get("meta") or {}).get(_KEY)
    return name if isinstance(train, dict) and isinstance(name := train.get("run"), str) else None
