"""Places and lines on the earth. A point is x, y and z in kilometres from its centre, so no projection distorts."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from solver.formats.inference.published import EARTH_KM, Station

Points = NDArray[np.float64]
Kilometres = NDArray[np.float64]


def points_of(stations: Iterable[Station]) -> dict[str, Points]:
    """For the stations that have coordinates."""
    degrees = {one.id: (one.lat, one.lon) for one in stations if one.lat is not None and one.lon is not None}
    return dict(zip(degrees, _points(np.array(list(degrees.values())).reshape(-1, 2)), strict=True))


def _points(degrees: NDArray[np.float64]) -> Points:
    lat, lon = np.radians(degrees).T
    directions: Points = np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    return EARTH_KM * directions


class Polyline:
    """A mark is a distance along the line from its start; `marks` are those of its points."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.marks: Kilometres = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        self.km = float(self.marks[-1])

    @classmethod
    def through(cls, degrees: NDArray[np.float64]) -> "Polyline":
        """From rows of latitude and longitude."""
        return cls(_points(degrees))

    def at(self, marks: Kilometres) -> Points:
        return np.column_stack([np.interp(marks, self.marks, axis) for axis in self.points.T])

    def cut(self, start: float, end: float) -> "Polyline":
        first, last = self.at(np.array([start, end]))
        return Polyline(np.vstack((first, self.points[(self.marks > start) & (self.marks < end)], last)))

    def locate(self, points: Points) -> tuple[Kilometres, Kilometres]:
        """For each point, the mark at which the line comes nearest, and how near."""
        found = [(marks[off.argmin()], off.min()) for marks, off in map(self._nearest_on_each_segment, points)]
        marks, off = np.array(found).reshape(-1, 2).T
        return marks, off

    def locate_in_order(self, points: Points) -> tuple[Kilometres, Kilometres]:
        """The same for points that the line visits in turn, so that it may come by one of them twice."""
        totals, steps = np.zeros(len(self.points) - 1), []
        for point in points:
            totals = np.minimum.accumulate(totals) + self._nearest_on_each_segment(point)[1]
            # Only a segment that beats all before it can be the best one up to some limit.
            steps.append(np.flatnonzero(np.diff(np.minimum.accumulate(totals), prepend=np.inf) < -1e-9))
        found, segment = [], len(totals)
        for point, improving in zip(points[::-1], reversed(steps), strict=True):
            segment = improving[improving <= segment][-1]
            found.append([values[segment] for values in self._nearest_on_each_segment(point)])
        marks, off = np.array(found[::-1]).T
        return marks, off

    def near(self, points: Points, km: float) -> dict[int, float]:
        """The index and the mark of each point within this distance."""
        in_box = (points >= self.points.min(axis=0) - km) & (points <= self.points.max(axis=0) + km)
        indexes = np.flatnonzero(in_box.all(axis=1))
        marks, off = self.locate(points[indexes])
        return dict(zip(indexes[off <= km].tolist(), marks[off <= km].tolist(), strict=True))

    def _nearest_on_each_segment(self, point: Points) -> tuple[Kilometres, Kilometres]:
        segments, lengths, offsets = np.diff(self.points, axis=0), np.diff(self.marks), point - self.points[:-1]
        shares = np.clip((offsets * segments).sum(axis=1) / np.maximum(lengths**2, 1e-12), 0, 1)
        return self.marks[:-1] + shares * lengths, np.linalg.norm(offsets - shares[:, None] * segments, axis=1)
