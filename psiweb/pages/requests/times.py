"""For each run and stop: the requested, the earlier and the present time, and why they differ."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from psiweb.pages.editing.run_list import way_of
from psiweb.pages.requests.frame import RequestFrame
from psiweb.wording import with_markup
from services.offers.messages import PROPOSED_ARRIVAL, PROPOSED_DEPARTURE
from services.offers.models import Step
from services.offers.review import offered_shifts, reasons_for
from services.offers.selectors import steps_of
from services.offers.wishes import Proposed, key_event, requested_times, slot_at
from services.scenarios.parsing import parsed
from solver.model.clock import short_clock
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.text.message import phrase
from solver.text.phrases import place_of


def run_tables(frame: RequestFrame) -> list[dict[str, Any]]:
    asked, requested = frame.row.asked, requested_times(parsed(frame.row.document))
    shifts = {shift.run.id: shift for shift in frame.present[1]}
    is_offer = frame.offer and frame.takes_part and not frame.solved
    reasons = reasons_for(frame.offer, frame.present[1]) if frame.offer and is_offer else {}
    gaps = frame.outcome["gaps"] if frame.outcome else {}
    before = {
        shift.run.id: [time_s - shift.start_s for time_s in shift.present]
        for shift in (offered_shifts(frame.row, frame.earlier.offer) if frame.earlier else ())
    }
    tables = []
    # Observers learn what was agreed, and not what was asked for.
    runs = asked.runs if frame.takes_part or not frame.offer else frame.offer.own.runs
    for run in asked.runs.values():
        shift, event = shifts.get(run.id), key_event(run)
        start_s = shift.start_s if shift else 0
        earlier = [time_s + start_s for time_s in before[run.id]] if run.id in before else None
        key_s = requested[run.id][event]
        losses = [loss._asdict() | {"departure_s": shift.departure_s(loss)} for loss in shift.losses] if shift else []
        platforms = _platforms(frame.offer.solution, run) if frame.offer and shift and not frame.solved else {}
        tables.append(
            {
                "run": runs[run.id],
                "way": way_of(asked, run),
                "days": runs[run.id].running_days,
                "origin": asked.nodes[run.stops[0].node].name,
                "shift": shift,
                "losses": losses if frame.takes_part else [],
                "key": _event_name(asked, run, event),
                "key_s": key_s,
                "rows": [
                    row
                    | {
                        "is_large": shift and abs(row["shift_s"]) > shift.usual_s,
                        "platforms": platforms.get(row["stop"]),
                    }
                    for row in _rows(asked, run, requested[run.id], earlier, shift.present if shift else None, start_s)
                ],
                "has_platforms": bool(platforms),
                "reasons": reasons.get(run.id, ()),
                "gaps": gaps.get(run.id) and _gap_bar(gaps[run.id], key_s),
                "gaps_unknown": run.id in gaps and not gaps[run.id],
            }
        )
    return tables


def _platforms(offered: Solution, run: Run) -> dict[int, list[str]]:
    """By the stop's position, those that the run's trains take, the commonest first."""
    trains = [own for (name, _), own in offered.platforms.items() if name == run.id]
    taken = (Counter(filter(None, at_stop)) for at_stop in zip(*trains, strict=True))
    return {stop: [platform for platform, _ in counts.most_common()] for stop, counts in enumerate(taken) if counts}


def log_entries(frame: RequestFrame) -> list[dict[str, Any]]:
    """Newest first."""
    asked = frame.row.asked
    return [
        {
            "step": step,
            "sentence": _marked_up(step),
            "proposal": [_proposed(asked, Proposed(**fields)) for fields in step.proposal],
        }
        for step in steps_of(user=frame.user, request=frame.row).reverse()
    ]


def _marked_up(step: Step) -> SafeString:
    entry = step.entry
    markup = {"author": format_html("<b>{}</b>", entry.parameters["author"])}
    if step.offer and (offer := entry.parameters.get("offer")):
        markup["offer"] = format_html('<a href="?offer={}">{}</a>', step.offer.number, offer)
    return with_markup(entry, **markup)


def _proposed(asked: Scenario, proposed: Proposed) -> str:
    told = PROPOSED_ARRIVAL if proposed.event % 2 else PROPOSED_DEPARTURE
    station = place_of(asked, asked.runs[proposed.run], proposed.event)
    return told(run=proposed.run, station=station, time=proposed.time_s)


def _rows(
    asked: Scenario,
    run: Run,
    requested: Sequence[int],
    earlier: Sequence[int] | None,
    present: Sequence[int] | None,
    start_s: int,
) -> Iterator[dict[str, Any]]:
    """They are of the first train that is not lost, which leaves `start_s` after the first requested one."""
    requested = [time_s + start_s for time_s in requested]
    columns = [times for times in (requested, earlier, present) if times]
    for event in range(run.event_count):
        index = stop_of_event(event)
        stop, is_inner = run.stops[index], 0 < event < run.event_count - 1
        arrival = event - (not event % 2)
        passes = is_inner and not stop.boarding and all(times[arrival] == times[arrival + 1] for times in columns)
        if passes and event % 2 and not slot_at(run, event):
            continue
        yield {
            "stop": index,
            "place": asked.nodes[stop.node].name,
            "repeats": is_inner and not event % 2 and not passes,
            "kind": phrase("pass") if passes else phrase("arr") if event % 2 else phrase("dep"),
            "slot": (slot := slot_at(run, event)) and Range(slot.low + start_s, slot.high + start_s),
            "requested": requested[event],
            "earlier": earlier[event] if earlier else None,
            "present": present[event] if present else None,
            "shift_s": present[event] - requested[event] if present else 0,
        }


def _event_name(asked: Scenario, run: Run, event: int) -> str:
    station = place_of(asked, run, event)
    return (
        phrase("arrival at {station}", station=station)
        if event % 2
        else phrase("departure from {station}", station=station)
    )


def _gap_bar(gaps: dict[str, Any], key_s: int) -> dict[str, Any]:
    reach, width = gaps["reach"], 2 * gaps["reach"] + 1
    spans = [
        {
            "left": f"{100 * (low + reach) / width:.2f}",
            "width": f"{100 * (high - low + 1) / width:.2f}",
            "label": "–".join(dict.fromkeys(short_clock(key_s + 60 * end) for end in (low, high))),
        }
        for low, high in gaps["free"]
    ]
    return {"spans": spans, "from_s": max(key_s - 60 * reach, 0), "to_s": key_s + 60 * reach}
