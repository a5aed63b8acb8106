from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.cache import never_cache

from psiweb.pages.frame import user_of
from psiweb.pages.team_frame import last_team, render_team_page
from services.disk import skipped_if_disk_is_full
from services.errors import found
from services.inbox.actions import mark_read
from services.inbox.selectors import visible_notifications

ON_A_PAGE = 50


@never_cache
@login_required
def inbox(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        mark_read(user=user)
        return redirect("pages:inbox")
    page = Paginator(visible_notifications(user=user), ON_A_PAGE).get_page(request.GET.get("page"))
    return render_team_page(request, last_team(request), "teams/inbox.html", {"page": page})


@login_required
def notification(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    opened = found(visible_notifications(user=user), pk=pk)
    with skipped_if_disk_is_full():
        mark_read(user=user, ids=[pk])
    return redirect(opened.path)


urlpatterns = [
    path("inbox/", inbox, name="inbox"),
    path("inbox/<int:pk>/", notification, name="notification"),
]
