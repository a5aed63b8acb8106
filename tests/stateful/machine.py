"""The state machines."""

from tests.stateful.features.archiving import Archiving
from tests.stateful.features.choices import Choices
from tests.stateful.features.clearing import Clearing
from tests.stateful.features.dates import Dates
from tests.stateful.features.editing import Editing
from tests.stateful.features.history import History
from tests.stateful.features.layout import Arranging
from tests.stateful.features.lines import Lines
from tests.stateful.features.negotiating import Negotiating
from tests.stateful.features.passengers import Passengers
from tests.stateful.features.privacy import Privacy
from tests.stateful.features.publishing import Publishing
from tests.stateful.features.solving import Solving
from tests.stateful.features.stations import Stations
from tests.stateful.features.vehicles import Vehicles
from tests.stateful.features.works import Works


class Negotiations(Editing, History, Solving, Negotiating, Publishing, Privacy, Archiving):
    """With fewer rules to choose from, the long chains of a negotiation come up within a few runs."""


class Railway(Arranging, Choices, Clearing, Dates, Lines, Passengers, Stations, Vehicles, Works, Negotiations):
    """All features."""
