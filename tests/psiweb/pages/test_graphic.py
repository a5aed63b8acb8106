"""The network graphic and the choice of corridors, for each role."""

import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.solves.outdated import is_outdated
from services.solves.selectors import get_solve
from tests.two_operators import SECRET


@pytest.fixture
def page(client, scenario):
    def get(user, route, **query):
        client.force_login(user)
        return client.get(reverse(f"pages:{route}", args=[scenario.pk]), query)

    return get


@pytest.fixture
def edit(planner, scenario):
    return lambda operation, **arguments: perform_on(WorkingCopy(planner, scenario.pk), operation, arguments)


def test_boxes_and_corridors_reach_a_published_timetable_and_leave_it_up_to_date(
    page, edit, planner, observer, published
):
    moved = edit("place_boxes", places={"A": [0, 0], "B": [0, 300], "C": [500, 300]})
    edit("save_corridor", name="Upper valley", stations=["B", "C"])
    assert [entry["title"] for entry in moved.summary] == ["Network graphic changed"]
    assert not is_outdated(get_solve(user=planner, pk=published.pk))
    boxes = page(observer, "graphic").context["graphic"].boxes
    assert {box.node: (box.x, box.y) for box in boxes} == {"A": (0, 0), "B": (0, 300), "C": (500, 300)}
    assert page(observer, "diagram").context["corridor"].name == "Upper valley"


def test_each_user_finds_the_corridor_that_they_chose(client, page, edit, scenario, planner, admin):
    def opens_on(user, route="diagram", **query):
        return "".join(page(user, route, **query).context["corridor"].nodes)

    assert opens_on(planner) == "ABC"
    client.post(reverse("pages:remember-corridor", args=[scenario.pk], query={"via": ["C", "B"]}))
    assert [opens_on(planner), opens_on(planner, "method"), opens_on(admin)] == ["CB", "CB", "ABC"]
    assert opens_on(planner, corridor="S1") == "ABC"
    edit("change", kind="nodes", id="C", new_id="D")
    assert opens_on(planner) == "ABD"


def test_a_typed_minute_shows_its_clash_with_a_link_to_its_corridor(page, edit, planner, solved):
    # S1 is then on the single track from 06:28 to 06:37, and the other train enters it at 06:30.
    edit("set_minute", run="S1", event=0, minute="20")
    context = page(planner, "graphic", run="S1", against=f"solve-{solved.pk}").context
    assert [(one.text, one.was) for one in context["line"].minutes][:2] == [("20", "00"), ("27", "07")]
    assert "via=A&via=B&via=C" in context["clashes"][0].url
    assert context["signs"]
    assert [change.is_broken for change in page(planner, "graphic", run="S1", station="C").context["connections"]] == [
        True
    ]


def test_an_operator_only_looks_and_learns_nothing_of_a_rival(page, edit, operator, published):
    edit("set_minute", run="S1", event=0, minute="20")
    shown = page(operator, "graphic", run="S1", station="C", against=f"solve-{published.pk}")
    assert shown.context["line"].minutes[0].text == "00"
    assert not any(word in shown.text for word in (SECRET, "abc123", "data-autosave", "data-operation"))
    (sheet,) = PdfReader(io.BytesIO(page(operator, "graphic-pdf").content)).pages
    assert "S1 · 7′" in sheet.extract_text()
    assert SECRET not in sheet.extract_text()


def test_a_solve_that_starts_in_the_graphic_stays_there(client, planner, scenario):
    client.force_login(planner)
    form = {"time_limit": 5, "seed": 0, "method": "exact", "stay": "graphic"}
    answer = client.post(reverse("pages:solve", args=[scenario.pk], query={"hour": 6}), form)
    assert answer.url == reverse("pages:graphic", args=[scenario.pk], query={"hour": 6})


def test_a_download_takes_a_saved_corridor_and_the_graphic(api, edit, planner, solved):
    def text(query):
        answer = api(planner)("GET", f"solves/{solved.pk}/timetable/pdf/?{query}")
        return "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(answer.content)).pages)

    edit("save_corridor", name="Upper valley", stations=["B", "C"])
    assert "Upper valley" in text("corridor=Upper valley&part=tables")
    assert "Upper valley" in text("tables=corridors&part=tables")
    assert "S1 · 7′" in text("part=graphic")
