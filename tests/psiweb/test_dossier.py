"""A dossier of the railway in `tests/lake.py`, with figures worked out by hand."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pypdf
import pytest
from django.urls import reverse

from services.dossiers.actions import make_dossier, save_dossier, stop_making
from services.dossiers.selectors import file_of, is_up_to_date, outline_of
from services.lifecycle.archive import delete_scenario, set_archived
from services.remedies.building import open_as_branch, schemes_of, seek_building
from services.teams.rates import rates_of, set_rates
from solver.analysis.construction import to_be_built
from solver.analysis.plan import Plan
from solver.analysis.rates import Rates
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from solver.reports.dossier.contents import Contents, Variant
from tests.lake import edit, lake, solve_now, today_and_tomorrow
from tests.worker import work

# Each wishes to leave B at 07:00. Today they count the limit of 240 minutes, and with Down 24.
DEMAND = {"flows": [{"from": "B", "to": "A", "passengers": 10, "between": ["07:00", "07:01"]}]}


@pytest.fixture
def study(planner, team):
    """The scenario, which has one branch: that with the loop."""
    clash = today_and_tomorrow(planner, team, demand=DEMAND)[1]
    edit(
        planner,
        clash.version.scenario,
        "add_station_measure",
        station="L",
        kind="loop",
        cost=12,
        name="Loop by the lake",
    )
    work(seek_building(user=planner, solve=clash))
    open_as_branch(user=planner, scheme=schemes_of(user=planner, solve=clash)[0], name="With a loop")
    return clash.version.scenario


def posted(page, **changes):
    """The form as the page shows it."""
    form = page.context["form"]
    return {field.name: field.value() for field in form if field.value() is not None} | changes


def test_the_files_set_a_branch_and_a_version_against_today(client, planner, team, study):
    edit(planner, study, "change", kind="sections", id="LB", tracks=2)
    solve_now(planner, study)
    set_rates(user=planner, team=team, changes={"currency": "EUR", "interest": 0, "lifetime": 50, "vehicle": 1e6})
    client.force_login(planner)
    url = reverse("pages:dossier", args=[study.pk])
    texts = {"summary": "=1+1 <b>We</b> ask for a loop.", "conclusion": "Build it.", "hubs": ["B"]}
    assert client.post(url, posted(client.get(url), make="", **texts)).status_code == 302
    assert work(study.dossier.editions.get()).state == "finished"

    book = openpyxl.load_workbook(io.BytesIO(client.get(reverse("api:dossier_file", args=[study.pk, "xlsx"])).content))
    figures = {row[1]: row[2:] for row in book["At a glance"].iter_rows(values_only=True)}
    assert figures["Figure"] == ("Today", "Variant A", "Variant B")
    assert figures["Train-km a year"] == (10 * 364, 20 * 364, 20 * 364)
    assert figures["Vehicles needed"] == (1, 2, 2)
    assert figures["Hours saved a day, by all"] == (None, 36, 36)
    assert figures["Their worth a year, EUR million"][1] == round(36 * 300 * 15 / 1e6, 2)
    assert figures["Building, once, EUR million"] == (None, 150, 12)
    assert figures["Building, spread over its life, EUR million a year"] == (None, 4.5, 0.36)
    assert figures["Running the trains, EUR million a year"][0] == round((3640 * 10 + 364 / 3 * 180 + 1e6) / 1e6, 2)
    assert ("Summary", texts["summary"]) in book["Text and assumptions"].iter_rows(values_only=True)

    pdf = pypdf.PdfReader(io.BytesIO(file_of(user=planner, scenario=study, format="pdf")[1]))
    first, *rest = (page.extract_text() for page in pdf.pages)
    for expected in (
        texts["summary"],
        "216.0 min",
        "count 240 min",
        "EUR 12 million",
        "Loop by the lake",
        "Double track L–B",
    ):
        assert expected in " ".join(first.split())
    chapters = (
        "At a glance, The variants, Network graphic, Corridors, Winners and losers, Hubs, Conclusion, Assumptions"
    )
    assert ", ".join(entry.title for entry in pdf.outline if not isinstance(entry, list)) == chapters
    assert "objective" not in " ".join((first, *rest)).lower()

    assert "Make it again" not in client.get(url).text
    set_rates(user=planner, team=team, changes={"currency": None})
    assert "Make it again" in client.get(url).text


def test_a_colleagues_text_is_not_overwritten_unseen(client, planner, admin, study):
    client.force_login(planner)
    url = reverse("pages:dossier", args=[study.pk])
    mine = posted(client.get(url), summary="Mine")
    theirs = replace(outline_of(user=admin, scenario=study), summary="Theirs")
    save_dossier(user=admin, scenario=study, outline=theirs, revision=0)
    refused = client.post(url, mine)
    assert "A colleague has changed the dossier" in refused.text
    assert outline_of(user=planner, scenario=study).summary == "Theirs"
    client.post(url, posted(refused))
    assert outline_of(user=planner, scenario=study).summary == "Mine"


def test_cancelling_and_a_deleted_variant_lose_no_text(client, planner, team, study):
    outline = replace(outline_of(user=planner, scenario=study), summary="Kept")
    save_dossier(user=planner, scenario=study, outline=outline, revision=0)
    edition = make_dossier(user=planner, scenario=study)
    stop_making(user=planner, scenario=study)
    client.force_login(planner)
    assert "It was cancelled" in client.get(reverse("pages:dossier", args=[study.pk])).text

    edition = make_dossier(user=planner, scenario=study)
    branch = team.scenarios.get(name="With a loop")
    delete_scenario(user=planner, scenario=set_archived(user=planner, scenario=branch, archived=True))
    assert "Variant A: its timetable is gone" in work(edition).error
    assert "Kept" in client.get(reverse("pages:dossier", args=[study.pk])).text


def test_rates_are_checked_and_fall_back_on_their_defaults(planner, team):
    with pytest.raises(BadInputError, match="lifetime"):
        set_rates(user=planner, team=team, changes={"lifetime": 0, "loop": 1})
    set_rates(user=planner, team=team, changes={"loop": 1, "flyover": 2})
    set_rates(user=planner, team=team, changes={"flyover": None})
    assert rates_of(user=planner, team=team) == Rates(loop=1)
    # From a table of annuities: 2% over 60 years is 2.8768% a year.
    assert Rates().yearly_cost_of(100) == pytest.approx(2.8768 + 1, abs=1e-4)


def test_a_new_halt_is_no_new_line_but_a_spur_is():
    document = lake() | {"runs": []}
    first, second = document["sections"]
    halves = [second | {"id": "LH", "b": "H", "km": 3}, second | {"id": "HB", "a": "H", "km": 3, "tracks": 2}]
    spur = {"id": "BS", "a": "B", "b": "S", "headway": 2, "km": 2}
    after = document | {"nodes": [*document["nodes"], {"id": "H"}, {"id": "S"}], "sections": [first, *halves, spur]}
    found = to_be_built(parse_scenario(document), parse_scenario(after), [], Rates())
    assert {one.name: one.cost for one in found} == {
        "Double track H–B": 75,
        "New line B–S": 100,
        "New station H": 8,
        "New station S": 8,
    }


def test_a_demand_that_changes_after_the_solves_counts_at_once(planner, study):
    def made():
        edition = work(make_dossier(user=planner, scenario=study))
        assert is_up_to_date(user=planner, edition=edition)
        book = openpyxl.load_workbook(io.BytesIO(file_of(user=planner, scenario=study, format="xlsx")[1]))
        return edition, next(row[-1] for row in book["At a glance"].values if row[1] == "Hours saved a day, by all")

    save_dossier(user=planner, scenario=study, outline=outline_of(user=planner, scenario=study), revision=0)
    edition, hours_saved = made()
    assert hours_saved == 10 * (240 - 24) / 60
    edit(planner, study, "scale_demand", percent=600)
    assert not is_up_to_date(user=planner, edition=edition)
    assert made()[1] == 7 * hours_saved


def test_the_ordinary_day_is_one_on_which_the_new_trains_run():
    """The calendar begins on a Sunday, and today's one train runs daily."""
    up, down = (document := lake() | {"calendar": {"from": "2026-12-13", "to": "2027-01-09"}})["runs"]
    today, variant = (
        Variant(name="", plan=Plan(parse_scenario(document | {"runs": runs}), {}))
        for runs in ([up], [up, down | {"days": ["mon", "tue", "wed", "thu", "fri"]}])
    )
    contents = Contents(title="", date=date(2026, 12, 1), today=today, variants=[variant], rates=Rates())
    assert contents.day == "2026-12-14"
    assert replace(contents, asked_day="sun").day == "2026-12-13"
