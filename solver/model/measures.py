"""What could be built. `solver.model.building` gives the network with some of it built."""

from dataclasses import dataclass
from enum import StrEnum


class MeasureKind(StrEnum):
    LOOP = "loop"
    DOUBLE_TRACK = "double_track"
    PLATFORM = "platform"
    HEADWAY = "headway"
    FLYOVER = "flyover"


@dataclass(frozen=True, kw_only=True, slots=True)
class SectionUpgrade:
    """None leaves a value as it is."""

    section: str
    tracks: int | None = None
    headway_s: int | None = None

    @property
    def kinds(self) -> list[MeasureKind]:
        asked = {MeasureKind.DOUBLE_TRACK: self.tracks == 2, MeasureKind.HEADWAY: self.headway_s}
        return [kind for kind, value in asked.items() if value]


@dataclass(frozen=True, kw_only=True, slots=True)
class NodeUpgrade:
    """None leaves a value as it is."""

    node: str
    passing: bool | None = None
    tracks: int | None = None
    platform_beside: str | None = None
    """One of the node's platforms. A new one is laid beside it, and is like it in every way."""
    flyover: str | None = None
    """A section at the node. Routes to and from it no longer cross those of other sections."""

    @property
    def kinds(self) -> list[MeasureKind]:
        asked = {
            MeasureKind.LOOP: self.passing,
            MeasureKind.PLATFORM: self.platform_beside or (self.tracks and not self.passing),
            MeasureKind.FLYOVER: self.flyover,
        }
        return [kind for kind, value in asked.items() if value]


@dataclass(frozen=True, kw_only=True, slots=True)
class Measure:
    id: str
    name: str
    cost: float
    sections: tuple[SectionUpgrade, ...] = ()
    nodes: tuple[NodeUpgrade, ...] = ()
    ruled_out: bool = False
    """It stays in the list, so that it is not proposed again, but is never built."""

    @property
    def kinds(self) -> list[MeasureKind]:
        return list(dict.fromkeys(kind for part in (self.sections, self.nodes) for one in part for kind in one.kinds))
