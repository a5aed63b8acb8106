"""Which part of the manual explains which screen."""

from psiweb.pages.help.manual import CONTENTS, page_url

ROUTES_BY_TOPIC = {
    "planners/building": ("building",),
    "planners/compare#compare": ("compare",),
    "planners/compare#versions": ("versions",),
    "planners/compare#what-a-timetable-is-worth": ("analysis",),
    "planners/conflicts": ("conflicts",),
    "planners/conflicts#why-a-train-waits": ("waits",),
    "planners/dossier": ("dossier",),
    "planners/dossier#costs-and-rates": ("rates",),
    "planners/editing#day-strip": ("day-strip",),
    "planners/editing#lines": ("lines", "request-runs"),
    "planners/editing#starting": ("details",),
    "planners/editing#undo-and-history": ("changes",),
    "planners/export": ("export",),
    "planners/import": ("import", "upload"),
    "planners/negotiating": ("requests", "scenario-requests", "request"),
    "planners/passengers#the-demand": ("demand",),
    "planners/passengers#connections-found": ("found-connections",),
    "planners/screens#diagram": ("diagram",),
    "planners/screens#line-tables": ("line-tables",),
    "planners/screens#method": ("method",),
    "planners/screens#network": ("network",),
    "planners/graphic": ("graphic",),
    "planners/screens#result": ("result", "solve"),
    "planners/screens#station": ("station",),
    "planners/team#comments": ("comments",),
    "planners/team#inbox": ("inbox",),
    "planners/team#members": ("members", "invitation"),
    "planners/team#passwords-and-tokens": ("account", "sign-in", "forgotten", "reset"),
    "planners/team#the-library": ("library", "take-network"),
    "planners/vehicles#rosters": ("rosters",),
    "planners/vehicles#save-a-vehicle": ("save-vehicle", "saving"),
    "planners/works": ("works",),
    "planners/tutorial": ("setup",),
}
_TOPICS = {route: topic for topic, routes in ROUTES_BY_TOPIC.items() for route in routes}


def help_url_for(route: str | None) -> str:
    """Any other screen, such as the home page, gets the contents."""
    name, _, anchor = _TOPICS.get(route or "", CONTENTS).partition("#")
    return page_url(name, anchor)
