"""Comparisons as JSON."""

from collections.abc import Sequence

from solver.analysis.comparison import Comparison, MissingConnection
from solver.analysis.differences import Difference, Verb
from solver.analysis.lines import volume_by_week_and_year
from solver.analysis.matching import Pair, Unmatched
from solver.analysis.plan import Plan, Working
from solver.formats.documents import Document
from solver.model.clock import format_clock, to_minutes
from solver.model.days import Days
from solver.model.timetable import TrainKey
from solver.reports.changes import warning
from solver.schema import ELEMENTS

_LISTS = {schema.name: key for key, schema in ELEMENTS.items()}


def differences_document(differences: Sequence[Difference]) -> Document:
    """The lists go by id, so a renamed run is both removed and added; `renamed` tells which belong together."""
    document: Document = {key: {"added": [], "removed": [], "changed": []} for key in _LISTS.values()}
    renamed = document["runs"]["renamed"] = {}
    for difference in differences:
        if difference.verb is Verb.RENAMED:
            renamed[difference.runs[0]] = difference.id
            document["runs"]["removed"].append(difference.runs[0])
            document["runs"]["added"].append(difference.id)
        elif difference.kind in _LISTS:
            document[_LISTS[difference.kind]][difference.verb].append(difference.id)
    return document | {"differences": list(map(_difference, differences))}


def _difference(difference: Difference) -> Document:
    fields = [detail._asdict() for detail in difference.details]
    return {
        "kind": difference.kind,
        "id": difference.id,
        "change": difference.verb,
        "fields": fields,
        "words": difference.sentence,
    }


def comparison_document(comparison: Comparison) -> Document:
    before, after = comparison.before, comparison.after

    def listed(plan: Plan, trains: list[Unmatched], *, wholly: bool) -> list[Document]:
        return [_train(plan, train.working, train.days) for train in trains if train.wholly == wholly]

    moved: dict[TrainKey, Pair] = {}
    for pair in comparison.moved:
        first = moved.setdefault(pair.after.key, pair)
        moved[pair.after.key] = first._replace(days=first.days | pair.days)
    return {
        "trains": {
            "added": listed(after, comparison.added, wholly=True),
            "removed": listed(before, comparison.removed, wholly=True),
            "moved": [_moved(comparison, pair) for pair in moved.values()],
            "days_gained": listed(after, comparison.added, wholly=False),
            "days_lost": listed(before, comparison.removed, wholly=False),
            "unchanged": comparison.kept,
        },
        "platforms": [
            _train(after, pair.after, pair.days) | {"node": node, "before": was, "after": now}
            for pair, node, was, now in comparison.replatformed
        ],
        "connections": {
            "lapsed": list(map(_connection, comparison.lapsed)),
            "gained": list(map(_connection, comparison.gained)),
        },
        "volume": {"before": _volume(before), "after": _volume(after)},
        "calendars": comparison.remark or None,
        "warning": warning(comparison) or None,
    }


def _volume(plan: Plan) -> Document:
    return {
        span: {key: None if value is None else round(value, 1) for key, value in figures._asdict().items()}
        for span, figures in zip(("week", "year"), volume_by_week_and_year(plan), strict=True)
    }


def _train(plan: Plan, working: Working, days: Days) -> Document:
    run = working.run
    return {
        "run": run.id,
        "repetition": working.repetition,
        "number": run.number(working.repetition),
        "line": plan.line(run),
        "days": days.written(),
        "origin": run.stops[0].node,
        "departure": format_clock(working.times[0]),
        "destination": run.stops[-1].node,
        "arrival": format_clock(working.times[-1]),
    }


def _moved(comparison: Comparison, pair: Pair) -> Document:
    return _train(comparison.after, pair.after, pair.days) | {
        "before": _train(comparison.before, pair.before, pair.days),
        "largest_shift": to_minutes(max(pair.shifts_s, key=abs)),
        "rerouted": pair.rerouted,
    }


def _connection(missing: MissingConnection) -> Document:
    ends = {"from": missing.feeder, "to": missing.onward}
    return {
        "id": missing.link.id,
        "node": missing.link.source.node,
        **{side: {"run": run, "repetition": repetition} for side, (run, repetition) in ends.items()},
        "arrival": format_clock(missing.arrival_s),
        "cause": missing.cause,
        "days": missing.days.written(),
    }
