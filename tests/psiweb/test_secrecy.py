"""Walks every route and socket as an operator, and looks for the rival's marked names in whatever comes back.

The routes come from the URL configuration, and their ids are those of every row that there is. So a new route is
covered as it stands, unless it has a text parameter, for which the test then asks for values.
"""

import gzip
import io
import re
import zipfile
from collections import defaultdict
from html import unescape
from itertools import product
from urllib.parse import urljoin

import pytest
from django.apps import apps
from django.db import transaction
from django.urls import get_resolver
from django.urls.converters import IntConverter
from pypdf import PdfReader

from psiweb.api.files import TEMPLATES
from psiweb.api.housekeeping import SHELVES
from psiweb.api.timetables import DOWNLOADS
from psiweb.consumers.urls import urlpatterns as sockets
from psiweb.pages.comparing.views import ANALYSES, COMPARISONS
from services.comments.actions import start_thread
from services.offers import actions
from services.offers.discussing import comment_on
from services.offers.trials import start_trial
from services.scenarios.actions import edit_scenario, freeze_version, save_intention_to_library
from services.scenarios.edits import Edit
from services.solves.actions import publish_solve
from services.solves.models import Result
from tests.guards.routes import routes
from tests.negotiation import MARKS, RIVAL_RUN, rival_wish, wish
from tests.psiweb.test_sockets import follow, token_of
from tests.two_operators import SECRET
from tests.worker import work

TEXTS = {
    "slug": ["railway"],
    "form": DOWNLOADS,
    "name": ["central"],
    "token": ["unknown"],
    "kind": ["pdf", "xlsx"],
    "button": ["stop"],
    "code": ["de"],
    "country": ["CH"],
    "layout": TEMPLATES,
    "shelf": SHELVES,
    "topic": {**COMPARISONS, **ANALYSES},
}
GTFS = "start_date=2030-01-01&end_date=2030-01-31&agency_url=https://example.org&timezone=UTC"
LINKS_DEEP = 2
NOT_WALKED = ("accounts/logout/", "api/v1/schema/")
"""The one would end the walk. The other is the same for everybody, and slow."""


@pytest.fixture
def world(talks, planner, operator, rival):
    """The rival is wherever a rival can be: agreed, in work, submitted and private; linked to; spoken of."""
    scenario = talks.scenario
    theirs = talks.agreed(rival, rival_wish(), {RIVAL_RUN: "08:00"})
    ours, also_theirs = talks.taken(operator, wish()), talks.taken(rival, rival_wish(f"{SECRET}-2"))
    link = {"id": f"{SECRET}-link", "node": "C", "from": {"run": "R1"}, "to": {"run": f"{SECRET}-2"}, "max": 30}
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("connections", link["id"], None, link)])
    freeze_version(user=planner, scenario=scenario, message=f"With {SECRET}")
    save_intention_to_library(user=planner, scenario=scenario, name=SECRET)
    starts = {RIVAL_RUN: "08:00", "R1": "08:02", f"{SECRET}-2": "08:04"}
    ours = talks.offer(ours, starts, reason=f"{SECRET} rail came first")
    publish_solve(user=planner, solve=theirs.offer.solve)
    publish_solve(user=planner, solve=ours.offer.solve)
    talks.timetable(starts)
    Result.objects.update(notes=[f"{SECRET} lapses"], conflicts=[{"runs": ["R1", RIVAL_RUN], "reasons": [SECRET]}])
    start_thread(user=planner, scenario=scenario, kind="run", ref="R1", text=f"@operator {SECRET}")
    comment_on(user=rival, request=also_theirs, text=f"@operator {SECRET}")
    comment_on(user=planner, request=ours, text=f"Behind {RIVAL_RUN}")
    actions.submit(user=rival, request=talks.write(rival, rival_wish(f"{SECRET}-3")))
    work(start_trial(user=operator, request=talks.write(operator, wish("R2", until="08:01"))))


def addresses(patterns):
    """Each route with every id of the rows that it may speak of, and with the known values of its texts."""
    ids = defaultdict(set)
    for model in apps.get_models():
        if model.__module__.startswith("services."):  # Several may share a noun, as path and deleted requests do.
            ids[f"{model._meta.verbose_name_plural}".split()[-1]].update(model.objects.values_list("pk", flat=True))
    few = range(1, 3)
    for route, pattern in routes(patterns):
        choices = []
        for name, converter in pattern.pattern.converters.items():
            if isinstance(converter, IntConverter):
                nouns = re.findall(r"[a-z]+", route.partition(f"<int:{name}>")[0])
                choices.append(next((ids[noun] for noun in reversed(nouns) if ids.get(noun)), few))
            else:
                assert name in TEXTS, f"Add values for <{name}> of {route} to TEXTS."
                choices.append(TEXTS[name])
        for values in product(*choices) if route not in NOT_WALKED else ():
            yield "/" + re.sub(r"<[^>]+>", "{}", route).format(*values)


def readable(content):
    """The text of whatever file this is."""
    if content.startswith(b"\x1f\x8b"):
        return readable(gzip.decompress(content))
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(f"{name} {readable(archive.read(name))}" for name in archive.namelist())
    if content.startswith(b"%PDF"):
        pdf = PdfReader(io.BytesIO(content))
        return " ".join([str(pdf.metadata), str(pdf.outline), *(page.extract_text() for page in pdf.pages)])
    return content.decode(errors="replace")


def marks_in(text):
    return [mark for mark in MARKS if mark in text.lower()]


def text_of(response):
    return f"{response.headers} {readable(response.getvalue())}"


@pytest.mark.django_db(transaction=True)
def test_no_route_or_socket_tells_an_operator_of_a_rival(client, world, operator, planner):
    client.force_login(operator)
    walked = list(addresses(get_resolver().url_patterns))
    leaks, seen, linked = {}, set(), set()

    def visit(method, address):
        with transaction.atomic():
            response = client.generic(method, address, "{}", "application/json")
            transaction.set_rollback(True)
        text = text_of(response)
        if found := marks_in(text):
            leaks[method, address] = found
        if method == "GET" and response.status_code == 302:
            linked.add(response.url)
        if response.status_code == 200:
            seen.add(address)
            # Figures and downloads take parameters that only their pages know.
            own_parameters = r'data-[a-z-]+="(/[^"]*\?[^"]*)"|href="([/?][^"]*)" download'
            linked.update(urljoin(address, unescape("".join(url))) for url in re.findall(own_parameters, text))

    for address in walked:
        visit("GET", f"{address}?{GTFS}" if address.endswith("/gtfs/") else address)
        visit("POST", address)
    for _ in range(LINKS_DEEP):
        for address in sorted(linked - seen):
            visit("GET", address)
    token = token_of(operator)
    messages = {path: follow(path, token) for path in addresses(sockets)}
    leaks |= {path: found for path, message in messages.items() if (found := marks_in(str(message)))}
    assert leaks == {}

    # The walk did reach timetables, and the same search finds the rival where it may be seen.
    assert any(message and "offer" in message for message in messages.values())
    downloads = [address for address in seen if re.search(r"/solves/\d+/timetable/\w+/($|\?start)", address)]
    assert {address.split("/")[6] for address in downloads} == set(DOWNLOADS)
    client.force_login(planner)
    assert all(marks_in(text_of(client.get(address))) for address in downloads)
