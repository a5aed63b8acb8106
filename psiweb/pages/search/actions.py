"""What the search offers to do. Each leads to the screen that has the control, and opens it there."""

from typing import NamedTuple

from services.teams.rules import EDIT_PLANS, REQUEST_PATHS, SEE_TEAM, Permission
from solver.text.message import phrase


class Action(NamedTuple):
    label: str
    route: str
    control: str = ""
    """The id of a dialog or menu to open, or of a button to put the focus on."""
    query: tuple[tuple[str, str], ...] = ()
    rule: Permission = EDIT_PLANS


ACTIONS = (
    Action(phrase("Solve"), "pages:result", "solve-button"),
    Action(phrase("New line"), "pages:lines", "new-dialog"),
    Action(phrase("Make a hub"), "pages:lines", "hub-dialog"),
    Action(phrase("Spread evenly"), "pages:lines", "spread-dialog"),
    Action(phrase("Add a station"), "pages:network", "station-dialog"),
    Action(phrase("Add a section"), "pages:network", "section-dialog", (("table", "sections"),)),
    Action(phrase("Add a closure"), "pages:network", "closure-dialog", (("table", "closures"),)),
    Action(phrase("Single or double track"), "pages:network", "tracks-dialog"),
    Action(phrase("Merge two stations"), "pages:network", "merge-stations-dialog"),
    Action(phrase("Cut to a perimeter"), "pages:network", "perimeter-dialog"),
    Action(phrase("Set the calendar"), "pages:details", "year-dialog"),
    Action(phrase("Enter the demand"), "pages:demand"),
    Action(phrase("Enter a possession"), "pages:works", "possession-dialog"),
    Action(phrase("Save a version"), "pages:versions", "freeze-dialog"),
    Action(phrase("Publish the timetable"), "pages:result", "publish-dialog"),
    Action(phrase("See the vehicles’ rosters"), "pages:rosters"),
    Action(phrase("Save a vehicle"), "pages:save-vehicle"),
    Action(phrase("Find what to build"), "pages:building"),
    Action(phrase("Download or print"), "pages:result", "downloads", rule=SEE_TEAM),
    Action(phrase("New request"), "pages:scenario-requests", "new-request-dialog", rule=REQUEST_PATHS),
)
