"""The help is open to all, since somebody who cannot sign in needs it too."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from psiweb.pages.help.manual import CONTENTS, manual_page, navigation, page_files


@require_safe
def help_page(request: HttpRequest, name: str = CONTENTS) -> HttpResponse:
    name = name if "/" in name else f"planners/{name}"
    if name not in page_files():
        raise Http404
    return render(request, "help/page.html", {"page": manual_page(name), "contents": navigation()})


urlpatterns = [
    path("help/", help_page, name="help"),
    path("help/<path:name>/", help_page, name="help"),
]
