"""The side navigation of a scenario."""

from typing import NamedTuple

from services.teams.rules import SEE_PLANS, SEE_TEAM, Permission


class Screen(NamedTuple):
    group: str
    label: str
    route: str
    icon: str
    rule: Permission = SEE_TEAM


SCREENS = (
    Screen("Offer", "Network", "pages:network", "network"),
    Screen("Offer", "Lines", "pages:lines", "lines"),
    Screen("Offer", "Day strip", "pages:day-strip", "strip"),
    Screen("Offer", "Details", "pages:details", "info", SEE_PLANS),
    Screen("Offer", "Requests", "pages:scenario-requests", "swap"),
    Screen("Timetable", "Result", "pages:result", "result"),
    Screen("Timetable", "Conflicts", "pages:conflicts", "alert", SEE_PLANS),
    Screen("Timetable", "Diagram", "pages:diagram", "diagram"),
    Screen("Timetable", "Station", "pages:station", "clock"),
    Screen("Timetable", "Network graphic", "pages:graphic", "graphic"),
    Screen("Timetable", "Line tables", "pages:line-tables", "table"),
    Screen("Timetable", "Works", "pages:works", "works"),
    Screen("Timetable", "Method", "pages:method", "method", SEE_PLANS),
    Screen("Timetable", "Analysis", "pages:analysis", "gauge"),
    Screen("History", "Changes", "pages:changes", "clock", SEE_PLANS),
    Screen("History", "Versions", "pages:versions", "versions", SEE_PLANS),
    Screen("History", "Compare", "pages:compare", "compare"),
    Screen("History", "Comments", "pages:comments", "comment", SEE_PLANS),
)

CARRIED = ("day", "solve", "run", "corridor", "via", "from", "to", "axes")
"""The query parameters that follow the user from screen to screen."""

DOWNLOADS = {"csv": "CSV", "xlsx": "Excel workbook", "pdf": "PDF", "json": "JSON"}
"""The formats in which the Download menu offers the chosen day."""
