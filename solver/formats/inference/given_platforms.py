"""Puts a file's trains on the platforms of a given network, which gets no further ones."""

from collections.abc import Mapping

from solver.check.stations import check_stations
from solver.check.violation import CheckedTrains
from solver.formats.inference.platforms import report_moved
from solver.formats.inference.published import Station
from solver.formats.reading import ImportReport
from solver.model.rollout import roll_out
from solver.model.rules import Rule
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.text.message import phrase


def match_platforms(
    stations: Mapping[str, Station], network: Scenario, found: Mapping[str, str], report: ImportReport
) -> dict[tuple[str, str], tuple[str, str]]:
    """By the feed's stop_id, or else by their ids."""
    matches = {}
    for station, node in found.items():
        theirs = network.nodes[node].platforms
        for id_, stop_id in stations[station].platforms.items():
            alike = [one for one in theirs if one.stop_id == stop_id] or [one for one in theirs if one.id == id_]
            if alike:
                matches[station, id_] = node, alike[0].id
            else:
                report.left_out(phrase("Platforms that the network does not have"), f"{stations[station].name} {id_}")
    return matches


def on_given_platforms(scenario: Scenario, times: Times, report: ImportReport) -> Solution:
    """A train keeps its published platform, unless a train with more days has it at the same time."""
    from solver.engine.platforms import with_platforms  # It loads the engines, which other imports do not need.

    published = Solution.of(times)
    checked = CheckedTrains(scenario, {train.key: train for train in roll_out(scenario, published)})
    kept = dict(published.platforms)
    for clash in check_stations(checked) if kept else ():
        if clash.platform is not None and clash.rule is Rule.STATION_TRACKS:
            key = min(clash.trains, key=lambda key: len(checked.days(key)))
        elif clash.rule is Rule.PLATFORM and len(clash.trains) > 1:
            key = clash.trains[-1]
        else:
            continue
        way = scenario.runs[key[0]].way
        kept[key] = tuple(
            None if node == clash.node else one for node, one in zip(way, kept.get(key, ()), strict=False)
        )
    chosen = with_platforms(scenario, Solution(published.times, kept))
    for key, own in published.platforms.items():
        for stop, platform in enumerate(chosen.platforms.get(key, ())):
            if own[stop] and platform:
                report_moved(checked, (key, stop), platform, report)
    return chosen
