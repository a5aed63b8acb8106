"""Each subject keeps its views and its routes in one file."""

from django.urls import include, path

app_name = "pages"
urlpatterns = [
    path("", include("psiweb.pages.accounts")),
    path("", include("psiweb.pages.single_sign_on")),
    path("", include("psiweb.pages.home")),
    path("", include("psiweb.pages.library")),
    path("", include("psiweb.pages.one_time_links")),
    path("", include("psiweb.pages.own_account")),
    path("", include("psiweb.pages.members")),
    path("", include("psiweb.pages.inbox")),
    path("", include("psiweb.pages.comments")),
    path("", include("psiweb.pages.importing.views")),
    path("", include("psiweb.pages.export")),
    path("", include("psiweb.pages.housekeeping")),
    path("", include("psiweb.pages.network")),
    path("", include("psiweb.pages.lines")),
    path("", include("psiweb.pages.day_strip")),
    path("", include("psiweb.pages.changes")),
    path("", include("psiweb.pages.result")),
    path("", include("psiweb.pages.conflicts")),
    path("", include("psiweb.pages.remedies")),
    path("", include("psiweb.pages.waits")),
    path("", include("psiweb.pages.diagram")),
    path("", include("psiweb.pages.station")),
    path("", include("psiweb.pages.graphic")),
    path("", include("psiweb.pages.line_tables")),
    path("", include("psiweb.pages.method")),
    path("", include("psiweb.pages.versions")),
    path("", include("psiweb.pages.requests.urls")),
    path("", include("psiweb.pages.comparing.views")),
]
