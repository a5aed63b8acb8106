import io
import json
import re
from html import unescape

import pypdf
import pytest
from django.urls import reverse
from openpyxl import load_workbook

from services.solves.models import Result
from tests.two_operators import SECRET, TIMES


@pytest.fixture
def address(client, planner, scenario, solved):
    """S1 leaves A at 06:00:00 and reaches C at 06:17:20."""
    Result.objects.update(solution=TIMES | {"S1": [21600, 22020, 22100, 22640]})
    client.force_login(planner)
    return reverse("pages:line-tables", args=[scenario.pk])


def file_of(client, page, label):
    return client.get(unescape(re.search(rf'href="([^"]+)"[^>]*>{label}<', page)[1]))


def test_the_screen_and_its_downloads_have_public_minutes_unless_asked_for_working_times(client, address):
    page = client.get(address, {"run": "S1"}).text
    assert ("<td>06:18</td>" in page, "06:17:20" in page) == (True, False)
    assert b"06:18:00" in file_of(client, page, "Monday as CSV").content
    assert "<td>06:17:20</td>" in client.get(address, {"run": "S1", "times": "working"}).text


def test_the_api_has_working_times_unless_asked_for_public_ones(client, address, solved):
    url = reverse("api:timetable", args=[solved.pk, "json"])
    working, public = (json.loads(client.get(url, query).content) for query in ({}, {"times": "public"}))
    assert [one["trains"][0]["stops"][-1]["arrival"] for one in (working, public)] == ["06:17:20", "06:18:00"]
    assert (working["status"], public.get("status")) == ("optimal", None)


@pytest.mark.parametrize("query", [{"times": "soon"}, {"via": "A"}, {"via": ["A", "Z"]}, {"day": "2027-05-08"}])
def test_a_choice_that_cannot_be_met_is_refused(client, address, solved, query):
    assert client.get(reverse("api:timetable", args=[solved.pk, "pdf"]), query).status_code == 400


def test_a_corridor_that_is_chosen_by_its_stations_is_handed_out_as_shown(client, address):
    page = client.get(address, {"tables": "corridors", "via": ["B", "", "C"], "days": "all"}).text
    assert re.findall("<h3>(.*)</h3>", page) == ["B → C", "C → B"]
    book = load_workbook(io.BytesIO(file_of(client, page, "These tables as Excel workbook").content))
    assert book.sheetnames[2:] == ["B – C"]
    [sheet] = pypdf.PdfReader(io.BytesIO(file_of(client, page, "These tables as PDF").content)).pages
    assert {"CORRIDOR", "06:08", "06:18"} <= set(sheet.extract_text().split())


def test_an_operator_finds_no_rival_in_a_corridor(client, address, published, operator):
    client.force_login(operator)
    page = client.get(address, {"tables": "corridors"}).text
    pdf = pypdf.PdfReader(io.BytesIO(file_of(client, page, "These tables as PDF").content))
    assert "<td>06:00</td>" in page
    assert SECRET not in page + "".join(sheet.extract_text() for sheet in pdf.pages)
