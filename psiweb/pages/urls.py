"""Each subject keeps its views and its routes in one file."""

from django.urls import include, path

app_name = "pages"
urlpatterns = [
    path("", include("psiweb.pages.accounts.sign_in")),
    path("", include("psiweb.pages.accounts.single_sign_on")),
    path("", include("psiweb.pages.teams.home")),
    path("", include("psiweb.pages.teams.library")),
    path("", include("psiweb.pages.accounts.one_time_links")),
    path("", include("psiweb.pages.accounts.own_account")),
    path("", include("psiweb.pages.teams.members")),
    path("", include("psiweb.pages.teams.inbox")),
    path("", include("psiweb.pages.history.comments")),
    path("", include("psiweb.pages.importing.views")),
    path("", include("psiweb.pages.editing.perimeter")),
    path("", include("psiweb.pages.results.export")),
    path("", include("psiweb.pages.teams.housekeeping")),
    path("", include("psiweb.pages.editing.network")),
    path("", include("psiweb.pages.editing.lines")),
    path("", include("psiweb.pages.editing.day_strip")),
    path("", include("psiweb.pages.history.changes")),
    path("", include("psiweb.pages.results.result")),
    path("", include("psiweb.pages.results.conflicts")),
    path("", include("psiweb.pages.results.remedies")),
    path("", include("psiweb.pages.results.waits")),
    path("", include("psiweb.pages.results.diagram")),
    path("", include("psiweb.pages.results.corridors")),
    path("", include("psiweb.pages.results.station")),
    path("", include("psiweb.pages.graphic.views")),
    path("", include("psiweb.pages.results.line_tables")),
    path("", include("psiweb.pages.results.method")),
    path("", include("psiweb.pages.works.buttons")),
    path("", include("psiweb.pages.history.versions")),
    path("", include("psiweb.pages.requests.urls")),
    path("", include("psiweb.pages.comparing.views")),
    path("", include("psiweb.pages.help.views")),
]
