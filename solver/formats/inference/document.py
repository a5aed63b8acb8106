"""Writes what was inferred as a scenario document, with the chosen freedom around the published times."""

from collections import Counter
from collections.abc import Mapping, Sequence

from solver.formats.documents import Document
from solver.formats.inference.published import PLAIN_STOP, Series, Station
from solver.formats.inference.second_trips import second_trips
from solver.formats.inference.tracks import InferredSection
from solver.formats.reading import ImportJob, Reading, without_blanks
from solver.formats.scenario import FORMAT
from solver.formats.scenario.days import write_run_days
from solver.model.clock import LAST_S, short_clock, to_minutes, to_seconds
from solver.model.runs import Access
from solver.model.solution import Solution
from solver.text.message import phrase

_TRIP_SLACK = 0.15
_LEAST_TRIP_SLACK_S = 60
DWELL_SLACK_S = 120
NEEDED_DWELL_S = 120
"""A longer dwell is taken for waiting, which a new timetable may cut."""
_SERVICE_KEYS = ("line", "category", "operator", "color", "route_id", "route_type", "agency_id", "agency_url")


def scenario_reading(
    stations: Mapping[str, Station],
    tracks: Sequence[InferredSection],
    series: Sequence[Series],
    connections: list[Document],
    job: ImportJob,
) -> Reading:
    parallel = Counter(track.ends for track in tracks)
    via = {leg: track.id for track in tracks if parallel[track.ends] > 1 for leg in track.legs}
    if series:
        report_freedom(job)
        if any(station.platforms for station in stations.values()):
            job.report.inferred(phrase("Platforms have any length and are reached from every section"))
            job.report.inferred(
                phrase("Every station lets trains pass each other, and one without platforms holds any number")
            )
        else:
            job.report.inferred(phrase("Every station lets trains pass each other, and has no limit on its tracks"))
    document = {
        "format": FORMAT,
        "name": job.stem,
        "nodes": [_node(station) for station in stations.values()],
        "sections": [_section(track) for track in tracks],
        "runs": [run_document(one, via, job) for one in series],
        **without_blanks({"connections": connections}),
    }
    return Reading(document, published_times(series))


def published_times(series: Sequence[Series]) -> Solution:
    platforms = {(one.id, repetition): own for one in series for repetition, own in one.platforms.items() if any(own)}
    return Solution({one.id: event_times(one) for one in series}, platforms)


def event_times(series: Series) -> list[int]:
    return [time_s for visit in series.visits for time_s in (visit.arrival_s, visit.departure_s)][1:-1]


def report_freedom(job: ImportJob) -> None:
    job.report.inferred(
        phrase(
            "Every event may move {window:decimal} min either way. Trips may take a little longer than published, "
            "never less; dwells may grow by 2 min, and long ones may shrink",
            window=job.options.window,
        )
    )


def _node(station: Station) -> Document:
    transfer = None if station.min_transfer_s is None else to_minutes(station.min_transfer_s)
    keys = ("id", "name", "lat", "lon", "x", "y", "stop_id")
    platforms = [without_blanks({"id": id_, "stop_id": stop_id}) for id_, stop_id in station.platforms.items()]
    rest = {"min_transfer": transfer, "platforms": platforms, "meta": station.meta}
    box = {"box": True, "box_x": station.x, "box_y": station.y} if station.has_box else {}
    return without_blanks({key: getattr(station, key) for key in keys} | box | rest)


def _section(track: InferredSection) -> Document:
    section: Document = {"id": track.id, "a": track.a, "b": track.b, "headway": to_minutes(track.headway_s)}
    if track.km:
        section["km"] = round(track.km, 3)
    if track.crossing_s is not None:
        section |= {"tracks": 1, "crossing": to_minutes(track.crossing_s)}
    return section | {"meta": {"inferred": True}}


def run_document(series: Series, via: Mapping[tuple[Series, int], str], job: ImportJob) -> Document:
    service = series.service
    run: Document = {"id": series.id} | {key: getattr(service, key) for key in _SERVICE_KEYS}
    if series.repeat > 1:
        run |= {"every": to_minutes(series.every_s), "repeat": series.repeat}
    omitted = {n for n in range(1, series.repeat) if n not in series.numbers}
    days = [service.days if n in omitted else series.days(n) for n in range(1, series.repeat + 1)]
    write_run_days(run, days, cancelled=omitted)
    run["number"], meta = _numbering(series.numbers), dict(series.meta)
    if run["number"] is None and any(series.numbers.values()):
        run["numbers"] = [series.numbers.get(n, "") for n in range(1, series.repeat + 1)]
        # Programs written for 0.1.0 look for them here.
        meta["numbers"] = {str(n): number for n, number in series.numbers.items()}
    elif any(number.startswith("0") for number in series.numbers.values()):
        run["numbers"] = [series.numbers.get(n, "") for n in range(1, series.repeat + 1)]
    run["stops"] = [_stop(series, index, via.get((series, index)), job) for index in range(len(series.visits))]
    return without_blanks(run | {"second_trips": second_trips(series), "meta": meta})


def _numbering(numbers: Mapping[int, str]) -> Document | None:
    if not all(number.isascii() and number.isdigit() and len(number) < 10 for number in numbers.values()):
        return None
    first, last = int(numbers[1]), max(numbers)
    if last == 1:
        return {"first": first}
    step = (int(numbers[last]) - first) // (last - 1)
    even = all(int(number) == first + (n - 1) * step for n, number in numbers.items())
    return {"first": first, "step": step} if even else None


def _stop(series: Series, index: int, via: str | None, job: ImportJob) -> Document:
    """Only a long dwell can shrink. So slots there and at both ends hold every event within the window."""
    visit, window_s = series.visits[index], to_seconds(job.options.window)
    first, last = index == 0, index == len(series.visits) - 1
    stop: Document = {"node": visit.node, "via": via}
    if not first:
        trip_s = visit.arrival_s - series.visits[index - 1].departure_s
        slack_s = max(_LEAST_TRIP_SLACK_S, int(trip_s * _TRIP_SLACK) // 30 * 30)
        stop["trip"] = _duration(trip_s, trip_s + min(window_s, slack_s))
    dwell_s = least_s = visit.departure_s - visit.arrival_s
    if not (first or last) and (visit.boarding or dwell_s):
        least_s = max(min(dwell_s, NEEDED_DWELL_S), dwell_s - window_s)
        stop["dwell"] = _duration(least_s, dwell_s + min(window_s, DWELL_SLACK_S))
    if visit.boarding != (first or last or least_s > 0):
        stop["stop"] = visit.boarding
    if visit.boarding and visit.marks != PLAIN_STOP:
        stop |= {
            key: str(getattr(visit.marks, key))
            for key in ("pick_up", "set_down")
            if getattr(visit.marks, key) != Access.YES
        }
        stop["approximate"] = visit.marks.approximate or None
    events = without_blanks(
        {"arrival": None if first else visit.arrival_s, "departure": None if last else visit.departure_s}
    )
    held = first or last or least_s < dwell_s
    if held:
        latest_s = LAST_S - (series.repeat - 1) * series.every_s
        for event, time_s in events.items():
            stop[event] = [short_clock(max(0, time_s - window_s)), short_clock(min(latest_s, time_s + window_s))]
    if job.options.wanted and not visit.estimated:
        stop["wanted"] = {
            event: short_clock(time_s) for event, time_s in events.items() if held or event == "departure"
        }
    if series.wanted_platforms and (platform := series.wanted_platforms[index]):
        stop["wanted"] = stop.get("wanted", {}) | {"platform": platform}
    if visit.estimated:
        stop["meta"] = {"inferred": True}
    return without_blanks(stop)


def _duration(low_s: int, high_s: int) -> float | list[float]:
    return to_minutes(low_s) if low_s == high_s else [to_minutes(low_s), to_minutes(high_s)]
