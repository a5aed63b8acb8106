"""From the trains of a published timetable back to a network and a service intention.

docs/planners/import.md describes how.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from solver.formats.documents import Document
from solver.formats.inference.connections import suggest_connections
from solver.formats.inference.document import scenario_reading
from solver.formats.inference.given_network import lay_on_network
from solver.formats.inference.numbers import number_by_frequency
from solver.formats.inference.portions import merge_portions
from solver.formats.inference.published import Hop, Sequel, Series, Station, Trip
from solver.formats.inference.published_platforms import PublishedPlatforms
from solver.formats.inference.routes import add_passing_points, distances
from solver.formats.inference.series import find_series, name_series
from solver.formats.inference.single_track import suggest_single_track
from solver.formats.inference.tidy import tidy
from solver.formats.inference.tracks import lay_tracks
from solver.formats.inference.vehicles import divide_at_links, handovers, link_documents, link_trains
from solver.formats.reading import ImportJob, ImportReport, Reading, without_blanks
from solver.model import limits
from solver.model.days import Days
from solver.model.errors import BadInputError
from solver.text.message import joined, paragraph, phrase


def infer(
    stations: Mapping[str, Station],
    trips: Sequence[Trip],
    job: ImportJob,
    km: Mapping[Hop, float] | None = None,
    beside: Mapping[Hop, Collection[str]] | None = None,
    sequels: Iterable[Sequel] = (),
    calendar: Document | None = None,
) -> Reading:
    """A scenario, still without a name, whose rules the trips keep unless the job gives a network.

    `km` holds the distances that the file states. `beside` holds, where it draws a hop's track, the stations near that.
    `calendar` is the scenario's key for the calendar of the trips' days, where those are dates.
    """
    job.progress(0.5, phrase("Finding the periodic runs"))
    given = list(tidy(stations, trips, job.report))
    trains, couplings = merge_portions(given, job.report)
    links = link_trains([*couplings, *handovers(sequels, given, job.report)], trains, job.report)
    series = divide_at_links(find_series(trains), links)
    name_series(series, job.report, with_intervals=job.options.intervals_in_names)
    if not series:
        cause = phrase("no train in it can be used.")
        reasons = joined("; ", (note.summary(2) for note in job.report.notes()[:3]))
        raise BadInputError.at(job.source, paragraph(cause, reasons) if reasons else cause)
    if len(series) > (most := limits.LIST_LENGTHS["runs"]):
        raise BadInputError.at(
            job.source,
            phrase("its trains make {count:number} runs; the limit is {limit:number}", count=len(series), limit=most),
        )
    number_by_frequency(series, job.report)
    served = {visit.node for one in series for visit in one.visits}
    if idle := [station.name for station in stations.values() if station.id not in served]:
        job.report.left_out(phrase("Stations that no imported train serves"), *idle)
    stations = {node: stations[node] for node in stations if node in served}
    job.progress(0.6, phrase("Inferring the network"))
    if job.network is not None:
        # The inferred ways only tell where an express enters the given network, so they are not reported.
        add_passing_points(stations, series, beside or {}, ImportReport())
        return lay_on_network(job.network, calendar, stations, series, links, PublishedPlatforms(trips), job)
    add_passing_points(stations, series, beside or {}, job.report)
    job.progress(0.7, phrase("Laying the tracks"))
    tracks = lay_tracks(series, job.report)
    beelines = distances(stations, (track.ends for track in tracks))
    for track in tracks:
        track.km = (km or {}).get(track.ends) or beelines.get(track.ends)
    if beelines.keys() - (km or {}).keys():
        job.report.inferred(phrase("Where the file gives no length, a section is as long as the straight line"))
    suggest_single_track(tracks, _typical_days(series), job.report)
    job.progress(0.8, phrase("Suggesting connections"))
    PublishedPlatforms(trips).give_to(series)
    reading = scenario_reading(stations, tracks, series, suggest_connections(stations, series, job), job)
    reading.document.update(without_blanks({"calendar": calendar}) | link_documents(links, series, job))
    return reading


def _typical_days(series: Sequence[Series]) -> Days:
    """Of dates, one with as many trains as a busy weekday has; of a week, all."""
    calendar = series[0].service.days.calendar
    if not calendar.is_dated:
        return calendar.every_day
    trains = Counter(day for one in series for repetition in one.numbers for day in one.days(repetition))
    return calendar.of(trains.most_common()[len(trains) // 4][0])
