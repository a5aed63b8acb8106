"""Gives each trip a complete, ascending list of times, or leaves it out and says why."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise

from solver.formats.inference.published import PLAIN_STOP, Entry, Station, TimedCall, TimedTrain, Trip
from solver.formats.reading import ImportReport
from solver.model.clock import DAY_S, LAST_S
from solver.text.message import phrase

_MOST_STOPS = 1000
"""Inferring the network compares a trip's stops with each other."""
_GRID_S = 6
"""Estimated times are tenths of a minute."""
_LONGEST_HOP_OVER_MIDNIGHT_S = 8 * 3600


def tidy(stations: Mapping[str, Station], trips: Iterable[Trip], report: ImportReport) -> Iterator[TimedTrain]:
    for trip in trips:
        if len(trip.entries) > _MOST_STOPS:
            report.left_out(
                phrase("Trips with more than the limit of {most_stops:number} stops", most_stops=_MOST_STOPS),
                trip.label,
            )
            continue
        visits = _visits(stations, trip, report)
        if not visits:
            continue
        pattern = tuple(visit.shifted(-visits[0].departure_s) for visit in visits)
        for start_s in trip.starts_s or (visits[0].departure_s,):
            whole = TimedTrain(trip.service, pattern, start_s, trip.number, trip.label, frozenset([trip.label]))
            if (train := _within_two_days(whole, report)) and train.service.days:
                yield train


def _within_two_days(train: TimedTrain, report: ImportReport) -> TimedTrain | None:
    """As much of the train as ends by 47:59:59."""
    while train.start_s >= DAY_S and train.start_s + train.visits[-1].arrival_s > LAST_S:
        report.changed(
            phrase("Trips that start after 24:00 and end after 47:59:59 count from the day they start"), train.label
        )
        service = train.service._replace(days=train.service.days.day_after())
        train = train._replace(service=service, start_s=train.start_s - DAY_S)
    if train.start_s + train.visits[-1].arrival_s <= LAST_S:
        return train
    last = max(
        index
        for index, visit in enumerate(train.visits)
        if not visit.estimated and train.start_s + visit.arrival_s <= LAST_S
    )
    if not last:
        report.left_out(phrase("Trips that reach no station by 47:59:59, the end of the two service days"), train.label)
        return None
    end = train.visits[last]
    report.changed(
        phrase("Trips that run past 47:59:59, the end of the two service days, end at their last stop before it"),
        phrase("{label} at {node}", label=train.label, node=end.node),
    )
    return train._replace(visits=(*train.visits[:last], end._replace(departure_s=end.arrival_s)))


def spread(start_s: int, end_s: int, lengths: Sequence[float]) -> list[int]:
    """The times between legs of these lengths, at an even speed."""
    marks = list(accumulate(lengths if sum(lengths) else [1] * len(lengths)))
    steps = (round((end_s - start_s) * mark / marks[-1] / _GRID_S) for mark in marks[:-1])
    return [min(start_s + step * _GRID_S, end_s) for step in steps]


def _visits(stations: Mapping[str, Station], trip: Trip, report: ImportReport) -> list[TimedCall]:
    timed = [index for index, entry in enumerate(trip.entries) if _times(entry)]
    if not timed:
        report.left_out(phrase("Trips without times"), trip.label)
        return []
    entries = _ascending(trip.entries[timed[0] : timed[-1] + 1], trip.label, report)
    if entries is None:
        report.left_out(phrase("Trips whose times run backwards"), trip.label)
        return []
    merged = [_merged(list(group)) for _, group in groupby(entries, key=lambda entry: entry.node)]
    if len(merged) < 2:
        report.left_out(phrase("Trips with times at fewer than two stations"), trip.label)
        return []
    if len(entries) < len(trip.entries):
        report.left_out(
            phrase("Stops before a trip's first time or after its last, which cannot be estimated"), trip.label
        )
    if len(merged) < len(entries):
        report.changed(phrase("Trips that call at one station twice in a row now make one stop there"), trip.label)
    if any(entry.boarding and not _times(entry) for entry in merged):
        report.inferred(phrase("Missing times were estimated between the stops before and after"), trip.label)
    first, last = merged[0], merged[-1]
    if first.arrival_s != first.departure_s or last.arrival_s != last.departure_s:
        report.left_out(phrase("A train's arrival at its first stop and departure from its last, which are no events"))
    merged[0], merged[-1] = first._replace(arrival_s=first.departure_s), last._replace(departure_s=last.arrival_s)
    return _interpolated(stations, merged)


def _times(entry: Entry) -> list[int]:
    return [time_s for time_s in (entry.arrival_s, entry.departure_s) if time_s is not None]


def _ascending(entries: list[Entry], label: str, report: ImportReport) -> list[Entry] | None:
    """Counts on past 24:00 where the clock starts again at 00:00. None if the times run backwards."""
    # Neither of the outermost times is an event, so a publisher's slip there costs no train.
    times = [_times(entry) for entry in entries]
    if times[0] != sorted(times[0]):
        del times[0][0]
    if times[-1] != sorted(times[-1]):
        del times[-1][1:]
    latest_s, wrapped, ascending = 0, False, []
    for entry, own in zip(entries, times, strict=True):
        for index, time_s in enumerate(own):
            if time_s < latest_s:
                if not 0 <= time_s + DAY_S - latest_s <= _LONGEST_HOP_OVER_MIDNIGHT_S:
                    return None
                own[index], wrapped = time_s + DAY_S, True
            latest_s = own[index]
        ascending.append(Entry(entry.node, own[0], own[-1], *entry[3:]) if own else entry)
    if wrapped:
        report.changed(phrase("Times that start again at 00:00 now count on from 24:00"), label)
    return ascending


def _merged(entries: list[Entry]) -> Entry:
    if len(entries) == 1:
        return entries[0]
    times = [time_s for entry in entries for time_s in _times(entry)]
    stops = [entry.marks for entry in entries if entry.boarding]
    marks = stops[-1]._replace(set_down=stops[0].set_down) if stops else PLAIN_STOP
    return Entry(entries[0].node, min(times, default=None), max(times, default=None), bool(stops), marks)


def _interpolated(stations: Mapping[str, Station], entries: list[Entry]) -> list[TimedCall]:
    known = {
        index: TimedCall(node, arrival_s, departure_s, boarding, marks=marks)
        for index, (node, arrival_s, departure_s, boarding, marks, _) in enumerate(entries)
        if arrival_s is not None and departure_s is not None
    }
    for start, end in pairwise(list(known)):
        if end > start + 1:
            km = [stations[a.node].km_to(stations[b.node]) for a, b in pairwise(entries[start : end + 1])]
            lengths = [1.0 if None in km else length or 0 for length in km]
            for index, time_s in enumerate(spread(known[start].departure_s, known[end].arrival_s, lengths), start + 1):
                entry = entries[index]
                marks = entry.marks._replace(approximate=entry.boarding)
                known[index] = TimedCall(entry.node, time_s, time_s, entry.boarding, estimated=True, marks=marks)
    return [known[index] for index in range(len(entries))]
