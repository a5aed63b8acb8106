"""All features in one state machine."""

from tests.stateful.features.archiving import Archiving
from tests.stateful.features.dates import Dates
from tests.stateful.features.history import History
from tests.stateful.features.layout import Arranging
from tests.stateful.features.lines import Lines
from tests.stateful.features.negotiating import Negotiating
from tests.stateful.features.privacy import Privacy
from tests.stateful.features.publishing import Publishing
from tests.stateful.features.solving import Solving
from tests.stateful.features.stations import Stations
from tests.stateful.features.works import Works


class Railway(Arranging, Dates, History, Lines, Solving, Negotiating, Publishing, Privacy, Archiving, Stations, Works):
    pass
