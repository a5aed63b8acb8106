"""Under load, renders a live page once for all users who may see the same.

docs/administrators/load.md has the reasons.
"""

import threading
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from time import monotonic

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import rotate_token
from django.views.decorators.gzip import gzip_page

from services.scenarios.selectors import membership_for
from solver.text.languages import readers_code

SHARED_PAGES = (
    *("state", "result", "diagram", "figure", "station", "graphic", "line-tables"),
    *("network", "lines", "day-strip"),
)
"""What these show depends on the address, the role, the company and the language alone. A test holds them to that."""
SHARED_IN = "Psiweb-Shared-In"
"""The header that marks such a drawing. It names the language."""
OLDEST_S = 5
MOST_KEPT = 100


@dataclass
class _SharedPage:
    lock: threading.Lock = field(default_factory=threading.Lock)
    asked_at: float = 0.0
    began_at: float = 0.0
    response: HttpResponse | None = None


_drawings: dict[tuple[object, ...], _SharedPage] = {}
_lock = threading.Lock()


def shared_or_own(
    request: HttpRequest, user: User, pk: int, draw: Callable[[HttpRequest], HttpResponse]
) -> HttpResponse:
    """A script names in `Psiweb-Max-Age` the milliseconds by which the drawing may be older than its request."""
    age, match = request.headers.get("Psiweb-Max-Age", ""), request.resolver_match
    if not (age.isdecimal() and request.method == "GET" and match and match.url_name in SHARED_PAGES):
        return draw(request)
    since = monotonic() - min(float(age) / 1000, OLDEST_S)
    member = membership_for(user=user, scenario_id=pk)
    takes_gzip = "gzip" in request.headers.get("Accept-Encoding", "")
    drawing = _drawing_of((request.get_full_path(), member.role, member.operator, readers_code(), takes_gzip))
    with drawing.lock:
        if drawing.response is None or drawing.began_at < since:
            began_at, response = monotonic(), gzip_page(draw)(_impersonal(request))
            # What was drawn while the user's role changed may be of either role.
            now = membership_for(user=user, scenario_id=pk)
            is_same = (now.role, now.operator, now.revision) == (member.role, member.operator, member.revision)
            if response.status_code != 200 or not is_same:
                return response
            drawing.began_at, drawing.response = began_at, response
        return HttpResponse(drawing.response.content, headers={**drawing.response.headers, SHARED_IN: readers_code()})


def _drawing_of(key: tuple[object, ...]) -> _SharedPage:
    with _lock:
        drawing = _drawings[key] = _drawings.pop(key, _SharedPage())
        drawing.asked_at = now = monotonic()
        while len(_drawings) > MOST_KEPT or next(iter(_drawings.values())).asked_at < now - OLDEST_S:
            del _drawings[next(iter(_drawings))]
    return drawing


def _impersonal(request: HttpRequest) -> HttpRequest:
    """Its CSRF token is nobody's: regions.js puts in the page's own.

    By `is_shared`, templates leave out what is personal, and large parts that hold no live region.
    """
    twin = copy(request)
    twin.META = dict(request.META)
    twin.is_shared = True  # type: ignore[attr-defined]
    rotate_token(twin)
    return twin
