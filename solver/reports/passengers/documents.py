"""The passengers' figures as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.analysis.passengers.day import Changers, Travellers
from solver.analysis.transfers import Relation
from solver.formats.documents import Document
from solver.reports.passengers.loads import SectionLoad, section_loads
from solver.reports.passengers.priced import Priced


def passengers_document(priced: Priced) -> Document:
    """Of two timetables, a figure that may differ is `{before, after}`."""
    days, last = priced.days, priced.days[-1]
    loads = [section_loads(priced, side) for side in range(len(days))]
    return {
        "day": priced.common.day,
        "demand": {"estimated": priced.common.is_estimate, "words": priced.common.caption},
        **_travellers([day.total for day in days]),
        "stations": [{"node": node, **_travellers([day.by_station[node] for day in days])} for node in last.by_station],
        "pairs": [{"from": a, "to": b, **_travellers([day.by_pair[a, b] for day in days])} for a, b in last.by_pair],
        "sections": [
            {"from": way[0], "to": way[1], **_load([side.get(way, SectionLoad()) for side in loads])}
            for way in sorted(loads[0] | loads[-1])
        ],
        "trains": _sides(
            [
                [
                    {"run": run, "repetition": repetition, "aboard": [round(count, 2) for count in aboard]}
                    for (run, repetition), aboard in day.loads.items()
                ]
                for day in days
            ]
        ),
        "transfers": _transfers([day.changes for day in days]),
        "narrowly_missed": _transfers([day.missed for day in days]),
    }


def _sides(values: Sequence[Any]) -> Any:
    values = [round(value, 2) if isinstance(value, float) else value for value in values]
    return dict(zip(("before", "after"), values, strict=True)) if len(values) == 2 else values[0]


def _travellers(sides: Sequence[Travellers]) -> Document:
    return {
        "passengers": round(sides[-1].passengers, 2),
        "passenger_minutes": _sides([one.minutes for one in sides]),
        "changes": _sides([one.changes for one in sides]),
        "without_journey": _sides([one.unserved for one in sides]),
    }


def _load(sides: Sequence[SectionLoad]) -> Document:
    return {
        "passengers": _sides([one.passengers for one in sides]),
        "most_aboard": _sides([one.most_aboard for one in sides]),
    }


def _transfers(sides: Sequence[Mapping[Relation, Changers]]) -> list[Document]:
    found = {relation: [side.get(relation) for side in sides] for relation in {**sides[-1], **sides[0]}}
    return [
        {
            **relation._asdict(),
            "passengers": _sides([one.passengers if one else 0 for one in own]),
            "minutes": _sides([one.transfer_s / 60 if one else None for one in own]),
        }
        for relation, own in sorted(found.items(), key=lambda entry: -max(one.passengers for one in entry[1] if one))
    ]
