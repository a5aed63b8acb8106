from services.teams.models import LibraryEntry


class Intention(LibraryEntry):
    """A pSI. It names nodes and sections, so it can only be judged together with a network."""

    KEYS = (
        "period",
        "calendar",
        "runs",
        "connections",
        "dependencies",
        "turnarounds",
        "couplings",
        "symmetries",
        "symmetry_minute",
        "symmetry_tolerance",
    )
