from django.urls import include, path

from psiweb.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("psiweb.pages.urls")),
]
