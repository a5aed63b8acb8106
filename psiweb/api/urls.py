from django.urls import re_path

from psiweb.api import comparisons, history, library, operations, scenarios, schema, solves, teams, timetables, versions
from psiweb.api.errors import no_such_route

app_name = "api"
urlpatterns = [
    *teams.urlpatterns,
    *library.urlpatterns,
    *scenarios.urlpatterns,
    *operations.urlpatterns,
    *versions.urlpatterns,
    *solves.urlpatterns,
    *timetables.urlpatterns,
    *history.urlpatterns,
    *comparisons.urlpatterns,
    *schema.urlpatterns,
    re_path("", no_such_route),
]
