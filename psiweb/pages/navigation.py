"""The side navigation of a scenario, in the order of a planner's work."""

from typing import NamedTuple

from services.teams.rules import SEE_PLANS, SEE_TEAM, Permission
from solver.text.message import phrase


class Screen(NamedTuple):
    label: str
    route: str
    icon: str = ""
    rule: Permission = SEE_TEAM
    within: tuple[str, ...] = ()
    """Further routes that belong to it."""
    beneath: tuple["Screen", ...] = ()
    """Screens that the navigation lists while the user is on this one, or on one of them."""

    def holds(self, route: str) -> bool:
        return route == self.route or route in self.within


GROUPS = {
    phrase("Plan", context="navigation"): (
        Screen(phrase("Network"), "pages:network", "network"),
        Screen(
            phrase("Lines"),
            "pages:lines",
            "lines",
            beneath=(
                Screen(phrase("Day strip"), "pages:day-strip"),
                Screen(phrase("Details"), "pages:details", rule=SEE_PLANS, within=("pages:demand",)),
            ),
        ),
        Screen(phrase("Network graphic"), "pages:graphic", "graphic"),
        Screen(phrase("Requests"), "pages:scenario-requests", "swap"),
    ),
    phrase("Timetable"): (
        Screen(
            phrase("Result"),
            "pages:result",
            "result",
            within=("pages:waits", "pages:found-connections"),
            beneath=(
                Screen(phrase("Conflicts"), "pages:conflicts", rule=SEE_PLANS, within=("pages:building",)),
                Screen(phrase("Line tables"), "pages:line-tables"),
                Screen(phrase("Method"), "pages:method", rule=SEE_PLANS),
            ),
        ),
        Screen(phrase("Diagram"), "pages:diagram", "diagram"),
        Screen(phrase("Station"), "pages:station", "clock"),
        Screen(phrase("Works"), "pages:works", "works"),
    ),
    phrase("Review", context="navigation"): (
        Screen(
            phrase("Analysis"),
            "pages:analysis",
            "gauge",
            within=("pages:rosters", "pages:save-vehicle", "pages:saving"),
            beneath=(
                Screen(phrase("Compare"), "pages:compare"),
                Screen(phrase("Dossier"), "pages:dossier", rule=SEE_PLANS),
            ),
        ),
        Screen(
            phrase("Versions"),
            "pages:versions",
            "versions",
            SEE_PLANS,
            beneath=(
                Screen(phrase("Changes"), "pages:changes", rule=SEE_PLANS),
                Screen(phrase("Comments"), "pages:comments", rule=SEE_PLANS),
            ),
        ),
    ),
}
SCREENS = tuple(screen for entries in GROUPS.values() for entry in entries for screen in (entry, *entry.beneath))


class Listed(NamedTuple):
    group: str
    screen: Screen
    is_current: bool


def listed_for(role: str, route: str) -> list[Listed]:
    """What the navigation shows to this role on this route."""
    listed = []
    for group, entries in GROUPS.items():
        for entry in entries:
            family = (entry, *entry.beneath)
            shown = family if any(screen.holds(route) for screen in family) else (entry,)
            listed += [Listed(group, screen, screen.holds(route)) for screen in shown if role in screen.rule.roles]
    return listed


CARRIED = ("day", "solve", "run", "corridor", "via", "from", "to", "axes")
"""The query parameters that follow the user from screen to screen."""

DOWNLOADS = {"csv": "CSV", "xlsx": phrase("Excel workbook"), "pdf": "PDF", "json": "JSON"}
"""The formats in which the Download menu offers the chosen day."""
