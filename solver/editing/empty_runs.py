"""An empty run that was adopted with a fleet's rosters is pointless without that fleet's trains."""

from collections import defaultdict
from collections.abc import Collection

from solver.formats.documents import Document

EMPTY_RUN = "empty_run"
"""Its mark in `meta`."""


def empty_runs_of(document: Document, runs: Collection[str]) -> list[str]:
    """Those of the fleets that have no trains but these runs'."""
    empty, trains = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for run in document["runs"]:
        is_empty = (run.get("meta") or {}).get(EMPTY_RUN) is True
        (empty if is_empty else trains)[run.get("fleet") or run.get("line") or run["id"]].append(run["id"])
    served = (fleet for fleet in empty if trains[fleet] and all(run in runs for run in trains[fleet]))
    return [run for fleet in served for run in empty[fleet] if run not in runs]
