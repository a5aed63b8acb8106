"""Where passengers get on and off."""

import re

from solver.model.scenario import Run

_FREIGHT = re.compile(r"g|gex|.*(freight|cargo|goods|güter|fret|merci).*", re.IGNORECASE)


def is_freight(run: Run) -> bool:
    return bool(_FREIGHT.fullmatch((run.category or "").strip()))


def passenger_stops(run: Run) -> list[int]:
    """The positions of those stops. A freight train has none, though it counts as stopping at its two ends."""
    if is_freight(run):
        return []
    return [index for index, stop in enumerate(run.stops) if stop.boarding]
