"""How `solve`, `repair` and `infrastructure` end."""

from collections.abc import Iterable, Iterator

from psiweb.management.files import Exit
from solver.model.timetable import Conflict, Status

EXITS = {
    Status.OPTIMAL: Exit.DONE,
    Status.FEASIBLE: Exit.DONE,
    Status.INFEASIBLE: Exit.DOES_NOT_FIT,
    Status.UNKNOWN: Exit.NOTHING_FOUND,
}


def told(conflicts: Iterable[Conflict]) -> Iterator[str]:
    for number, conflict in enumerate(conflicts, 1):
        yield f"\nClash {number}: {', '.join(conflict.runs)}"
        yield from (f"  {sentence}" for sentence in (*conflict.reasons, *conflict.advice))
