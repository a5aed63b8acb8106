from django.urls import include, path

from psiweb.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("api/v1/", include("psiweb.api.urls")),
    path("", include("psiweb.pages.urls")),
]
