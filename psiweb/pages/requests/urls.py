from django.urls import path
from django.views.decorators.gzip import gzip_page

from psiweb.pages.requests import drawing, listing, views

urlpatterns = [
    path("teams/<slug:slug>/requests/", listing.team_requests, name="requests"),
    path("teams/<slug:slug>/requests/new/", listing.new_request, name="new-request"),
    path("teams/<slug:slug>/requests/solve/", listing.solve_together, name="solve-requests"),
    path("teams/<slug:slug>/requests/terms/", listing.save_terms, name="terms"),
    path("teams/<slug:slug>/side/", listing.change_side, name="side"),
    path("negotiation-example/", listing.example, name="negotiation-example"),
    path("scenarios/<int:pk>/requests/", listing.scenario_requests, name="scenario-requests"),
    path("requests/<int:pk>/", views.overview, name="request"),
    path("requests/<int:pk>/runs/", views.runs, name="request-runs"),
    path("requests/<int:pk>/comments/", views.comments, name="request-comments"),
    path("requests/<int:pk>/figure/", gzip_page(drawing.figure), name="request-figure"),
]
