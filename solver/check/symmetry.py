"""Whether opposite runs mirror each other."""

from collections.abc import Iterator

from solver.check.violation import CheckedTrains, Violation
from solver.model.rules import Rule
from solver.model.runs import stop_of_event
from solver.model.timetable import TrainKey
from solver.text import violations as words


def check_symmetries(checked: CheckedTrains) -> Iterator[Violation]:
    """One violation for each symmetry, where it is missed most. Any train tells the times of its run's first."""
    if not checked.scenario.symmetries:
        return
    earliest: dict[str, TrainKey] = {key[0]: key for key in sorted(checked.trains, reverse=True)}
    for symmetry, one, other in checked.scenario.mirrored_runs():
        if one.id not in earliest or other.id not in earliest:
            continue
        keys = earliest[one.id], earliest[other.id]
        shift_s, period_s = one.shift_s(keys[0][1]) + other.shift_s(keys[1][1]), symmetry.period_for(one, other)
        pairs = list(zip(checked.times[keys[0]], reversed(checked.times[keys[1]]), strict=True))
        offs_s = [abs(symmetry.off_s(sum(pair) - shift_s, period_s)) for pair in pairs]
        if (off_s := max(offs_s)) > symmetry.tolerance_s:
            event = offs_s.index(off_s)
            node, arriving = one.stops[stop_of_event(event)].node, 1 - event % 2
            yield Violation(
                rule=Rule.SYMMETRY,
                message=words.OFF_SYMMETRY(
                    arriving=checked.name(keys[arriving]),
                    station=checked.place(node),
                    arrival=pairs[event][arriving],
                    leaving=checked.name(keys[1 - arriving]),
                    departure=pairs[event][1 - arriving],
                    off=off_s,
                ),
                trains=tuple(dict.fromkeys(keys)),
                node=node,
                time_s=pairs[event][0],
                days=checked.days(keys[0]),
                missing_s=off_s - symmetry.tolerance_s,
            )
