"""An observer learns when an agreed train runs, but by no route what its operator wanted or would have taken."""

import io
import re
import zipfile

from django.urls import reverse

from psiweb.pages.navigation import SCREENS
from services.solves.actions import publish_solve
from solver.formats.exports import FORMATS
from tests.guards.routes import Caller
from tests.negotiation import wish

# The run may leave from 07:43 to 08:37, wants 07:43, and is agreed at 08:02.
ASKED = re.compile(r"(?<![\d:])0?(7:43|8:37)|\b27780\b|\b31020\b")
NOW = re.compile(r"<time[^>]*>|\d{4}-\d\d-\d\d[T ][\d:.]+")


def text_of(response):
    content = response.getvalue()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return NOW.sub("", content.decode(errors="replace"))


def test_no_page_or_download_shows_an_observer_wanted_times_or_slots(talks, observer):
    request = talks.agreed(talks.operator, wish(at="07:43", until="08:37"), {"R1": "08:02"})
    # The solve from before the offer, whose version still has the slot.
    solve = request.offer.solve
    publish_solve(user=talks.planner, solve=solve)
    pk, options = talks.scenario.pk, "?day=mon"
    addresses = [
        *(f"/scenarios/{pk}/{page}" for page in ("diagram/figure/", "export/", "analysis/lines/")),
        *(reverse(screen.route, args=[pk]) for screen in SCREENS),
        *(f"/requests/{request.pk}/{page}" for page in ("", "figure/")),
        f"/api/v1/requests/{request.pk}/",
        f"/api/v1/solves/{solve.pk}/",
        *(reverse("api:timetable", args=[solve.pk, name]) + options for name in FORMATS),
        *(reverse("api:offer_timetable", args=[request.pk, name]) + options for name in FORMATS),
    ]

    def telling(user):
        browser = Caller(user).browser
        return [address for address in addresses if ASKED.search(text_of(browser.get(address, follow=True)))]

    assert f"/scenarios/{pk}/lines/" in telling(talks.operator)
    assert telling(observer) == []
    assert "08:02" in Caller(observer).browser.get(f"/scenarios/{pk}/lines/").text
