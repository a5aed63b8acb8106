from django.http import HttpResponse
from django.urls import path
from django.views.decorators.http import require_safe

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.search.finding import Hit, search

LONGEST_TEXT = 100


@scenario_page
def hits(frame: Frame) -> HttpResponse:
    found = search(frame, frame.request.GET.get("q", "")[:LONGEST_TEXT])
    linked = {kind: [(hit, _address(frame, hit)) for hit in of_kind] for kind, of_kind in found.items()}
    return frame.render("scenarios/search/hits.html", {"found": linked})


def _address(frame: Frame, hit: Hit) -> str:
    return frame.url(hit.route, **hit.query) + (hit.control and f"#{hit.control}")


urlpatterns = [path("scenarios/<int:pk>/search/", require_safe(hits), name="search")]
