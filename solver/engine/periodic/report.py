"""What a period makes of a scenario, for `inspect`."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from solver.engine.periodic.assumptions import Assumptions, Failure, places
from solver.engine.periodic.day import DaySurvey
from solver.engine.periodic.projection import Projection
from solver.model import limits
from solver.model.clock import format_clock, to_minutes, to_seconds
from solver.text.words import minutes

_FAILURES_AS_TEXT = 10


def period_report(day: DaySurvey, period_s: int) -> dict[str, Any]:
    assumptions, projection = Assumptions(day, period_s), Projection(day, period_s)
    report: dict[str, Any] = {"period": to_minutes(period_s), "classes": len(projection.classes)}
    for number, count, failures in (
        (1, len(assumptions.too_wide), assumptions.failures_of_first()),
        (2, len(assumptions.mixed.stretch), assumptions.failures_of_second()),
    ):
        report |= {
            f"assumption_{number}_holds": not count,
            f"assumption_{number}_failure_count": count,
            f"assumption_{number}_failures": list(map(_failure_document, islice(failures, limits.FAULTS))),
        }
    return report | {"pesp": projection.sizes._asdict(), "arcs_by_kind": projection.arc_counts}


def period_report_lines(report: dict[str, Any]) -> Iterator[str]:
    yield f"\nT = {minutes(to_seconds(report['period']))}: {report['classes']:,} classes"
    yield "PESP: {events:,} events, {arcs:,} arcs, {cycles:,} cycles".format(**report["pesp"])
    yield "Arcs: " + ", ".join(f"{kind.replace('_', ' ')} {count:,}" for kind, count in report["arcs_by_kind"].items())
    for number in (1, 2):
        count = report[f"assumption_{number}_failure_count"]
        yield f"Assumption {number} " + (f"fails in {places(count)}:" if count else "holds.")
        yield from (f"  {failure['reason']}" for failure in report[f"assumption_{number}_failures"][:_FAILURES_AS_TEXT])
        if count > _FAILURES_AS_TEXT:
            yield f"  … and {count - _FAILURES_AS_TEXT:,} more."


def _failure_document(failure: Failure) -> dict[str, Any]:
    return {
        "runs": failure.runs,
        "nodes": failure.nodes,
        "time": format_clock(failure.time_s),
        "reason": failure.reason,
    }
