"""How long a train needs for its way: it starts and brakes at constant rates, and keeps to each section's speed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from solver.model.network import Node, Section
from solver.model.runs import Run, Stop, Vehicle
from solver.model.scenario import Scenario

ASSUMED_VEHICLE = Vehicle()
"""Reckons what a stop costs a run that names no vehicle."""
_KMH = 1 / 3.6


class Track(NamedTuple):
    """One section as a train sees it, in metres and metres per second."""

    length: float
    limit: float


def km_between(a: Node, b: Node) -> float | None:
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return None
    return 111 * math.hypot(a.lat - b.lat, (a.lon - b.lon) * math.cos(math.radians(a.lat)))


def length_km(scenario: Scenario, section: Section) -> float | None:
    """As it is stated, or else as the crow flies."""
    return section.km or km_between(scenario.nodes[section.a], scenario.nodes[section.b]) or None


def stands(stop: Stop) -> bool:
    return stop.boarding or stop.dwell.low > 0


def standing(run: Run) -> list[bool]:
    """For each stop, whether the train is planned to come to rest there."""
    return [True, *map(stands, run.stops[1:-1]), True]


def running_times(scenario: Scenario, run: Run, at_rest: Sequence[bool] | None = None) -> list[float]:
    """The seconds for each trip, with the run's supplement, if the train comes to rest at just these stops."""
    vehicle = run.vehicle or ASSUMED_VEHICLE
    tracks = [_track(scenario, stop, vehicle) for stop in run.stops[1:]]
    speeds = _speeds_at_stops(tracks, standing(run) if at_rest is None else at_rest, vehicle)
    factor = 1 + run.supplement / 100
    return [factor * _seconds(track, speeds[k], speeds[k + 1], vehicle) for k, track in enumerate(tracks)]


def stop_loss_s(scenario: Scenario, run: Run, position: int) -> float:
    """What braking for this stop and starting from it cost, against passing it."""
    at_rest = standing(run)
    passing, stopping = ([*at_rest[:position], rests, *at_rest[position + 1 :]] for rests in (False, True))
    return sum(running_times(scenario, run, stopping)) - sum(running_times(scenario, run, passing))


def _track(scenario: Scenario, stop: Stop, vehicle: Vehicle) -> Track:
    """A section of unknown length is taken to be just long enough for reaching full speed and braking again."""
    section = scenario.sections[stop.section]
    limit = min(vehicle.speed, section.speed or math.inf) * _KMH
    km = length_km(scenario, section)
    return Track(1000 * km if km else limit**2 / 2 * (1 / vehicle.acceleration + 1 / vehicle.braking), limit)


def _speeds_at_stops(tracks: Sequence[Track], at_rest: Sequence[bool], vehicle: Vehicle) -> list[float]:
    """The highest that the train can reach by each stop, and from which it can still brake for what lies ahead."""
    speeds = [0.0] * (len(tracks) + 1)
    for k in range(1, len(tracks)):
        before = tracks[k - 1]
        reached = math.sqrt(speeds[k - 1] ** 2 + 2 * vehicle.acceleration * before.length)
        speeds[k] = 0 if at_rest[k] else min(reached, before.limit, tracks[k].limit)
    for k in reversed(range(len(tracks))):
        speeds[k] = min(speeds[k], math.sqrt(speeds[k + 1] ** 2 + 2 * vehicle.braking * tracks[k].length))
    return speeds


def _seconds(track: Track, entry: float, exit_: float, vehicle: Vehicle) -> float:
    up, down = vehicle.acceleration, vehicle.braking
    peak = min(track.limit, math.sqrt((2 * up * down * track.length + down * entry**2 + up * exit_**2) / (up + down)))
    cruising = track.length - (peak**2 - entry**2) / (2 * up) - (peak**2 - exit_**2) / (2 * down)
    return (peak - entry) / up + (peak - exit_) / down + cruising / peak
