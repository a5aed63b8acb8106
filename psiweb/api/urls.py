from django.urls import re_path

from psiweb.api import (
    account,
    comments,
    comparisons,
    files,
    history,
    housekeeping,
    imports,
    inbox,
    library,
    members,
    operations,
    remedies,
    scenarios,
    schema,
    solves,
    teams,
    timetables,
    versions,
)
from psiweb.api.errors import no_such_route

app_name = "api"
urlpatterns = [
    *teams.urlpatterns,
    *library.urlpatterns,
    *scenarios.urlpatterns,
    *operations.urlpatterns,
    *versions.urlpatterns,
    *solves.urlpatterns,
    *remedies.urlpatterns,
    *timetables.urlpatterns,
    *history.urlpatterns,
    *comparisons.urlpatterns,
    *account.urlpatterns,
    *members.urlpatterns,
    *inbox.urlpatterns,
    *comments.urlpatterns,
    *imports.urlpatterns,
    *files.urlpatterns,
    *housekeeping.urlpatterns,
    *schema.urlpatterns,
    re_path("", no_such_route),
]
