import threading
from datetime import date, timedelta

import pytest
from django.utils import timezone

from services.errors import NotFoundError, StaleError, WrongStateError
from services.imports import actions
from services.imports.actions import choose, clean_away, discard_import, save_import, start_import
from services.imports.checking import check_timetable, inferred_in
from services.imports.models import Import, Upload
from services.imports.running import run_import
from services.imports.selectors import get_import
from services.jobs.actions import claim_next
from services.jobs.attempt import Attempt
from services.jobs.models import Worker
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.selectors import last_timetable
from solver.formats.reading import ImportOptions
from solver.model.errors import BadInputError
from tests.feeds import STOPS, feed
from tests.worker import work

# The two S1 meet between A and B. The feed runs from Monday to Friday in June 2026.
FEED = feed({"s1": "A 6:00, B 6:10", "s2": "B 6:05, A 6:15", "r1": "B 7:00, C 7:10", "b1": "D 8:00, E 8:20"})


@pytest.fixture
def job(planner, team):
    return start_import(user=planner, team=team, name="feed.zip", content=FEED)


def claimed():
    return Attempt(claim_next(Worker.objects.create(host="here", pid=1)), threading.Event())


def test_a_feed_is_previewed_with_other_choices_and_saved_once(planner, team, job):
    with pytest.raises(WrongStateError):
        save_import(user=planner, job=job)
    first = work(job).revision
    assert [choice["label"] for choice in job.choices["lines"]] == ["RE", "S1"]
    assert (len(job.document["runs"]), team.scenarios.count()) == (3, 0)

    work(choose(user=planner, job=job, options=ImportOptions(date=date(2026, 6, 5), lines=("RE",), wanted=True)))
    with pytest.raises(StaleError):
        save_import(user=planner, job=job, revision=first)
    scenario = save_import(user=planner, job=job, name="Today")
    assert (scenario.name, scenario.origin.date, Upload.objects.count()) == ("Today", date(2026, 6, 5), 0)
    assert list(last_timetable(user=planner, scenario=scenario).result.solution.values()) == [[25200, 25800]]
    with pytest.raises(WrongStateError):
        save_import(user=planner, job=job)


def test_dates_and_platforms_are_saved_with_the_feeds_own_times(planner, team):
    content = feed({"s1": "A 6:00, B1 6:10", "s2": "A 7:00, B2 7:10"}, stops=f"{STOPS}B1,B,,,B\nB2,B,,,B\n")
    options = ImportOptions(last_date=date(2026, 6, 9), platforms=True)
    job = work(start_import(user=planner, team=team, name="feed.zip", content=content, options=options))
    scenario = save_import(user=planner, job=job)
    solve = last_timetable(user=planner, scenario=scenario)
    assert scenario.document["calendar"] == {"from": "2026-06-01", "to": "2026-06-09"}
    assert list(solve.result.solution.platforms.values()) == [(None, "B1"), (None, "B2")]
    assert check_timetable(user=planner, solve=solve).violations == ()


def test_a_choice_without_trains_can_be_mended(planner, job):
    job = work(choose(user=planner, job=job, options=ImportOptions(date=date(2026, 6, 6))))
    assert (job.state, job.faults[0]["place"], len(job.choices["dates"])) == ("failed", "date", 22)
    assert work(choose(user=planner, job=job, options=ImportOptions())).state == "finished"


def test_a_worker_cannot_store_what_it_read_for_an_earlier_choice(planner, job):
    late = claimed()
    choose(user=planner, job=job, options=ImportOptions(lines=("RE",)))
    run_import(late)
    job.refresh_from_db()
    assert (job.state, job.document) == ("queued", None)


def test_given_times_are_checked_against_the_corrected_network(planner, job):
    scenario = save_import(user=planner, job=work(job))
    given = last_timetable(user=planner, scenario=scenario)
    assert check_timetable(user=planner, solve=given).violations == ()
    assert inferred_in(scenario.document) == {"sections": 2}
    section = next(each for each in scenario.document["sections"] if {each["a"], each["b"]} == {"A", "B"})
    extra = scenario.document["runs"][0] | {"id": "extra"}
    edits = [Edit("sections", section["id"], section, section | {"tracks": 1}), Edit("runs", "extra", None, extra)]
    edit_scenario(user=planner, scenario=scenario, edits=edits)
    findings = check_timetable(user=planner, solve=given)
    assert ([each.rule for each in findings.violations], findings.without_times) == (["single_track"], ("extra",))


def test_uploads_are_limited_in_size_and_number(planner, team, job, monkeypatch):
    monkeypatch.setattr(actions, "UPLOAD_BYTES", len(FEED))
    with pytest.raises(BadInputError):
        start_import(user=planner, team=team, name="large.zip", content=FEED + b"x")
    assert "PDF" in work(start_import(user=planner, team=team, name="wrong", content=b"%PDF")).error
    for _ in range(actions.MOST_UNSAVED - 1):
        start_import(user=planner, team=team, name="feed.zip", content=FEED)
    with pytest.raises(WrongStateError):
        start_import(user=planner, team=team, name="feed.zip", content=FEED)


def test_what_is_discarded_or_abandoned_is_cleaned_away(planner, team, job):
    running = claimed()
    discard_import(user=planner, job=job)
    with pytest.raises(NotFoundError):
        get_import(user=planner, pk=job.pk)
    running.run()
    saved, _abandoned, fresh = (work(start_import(user=planner, team=team, name="f", content=FEED)) for _ in range(3))
    save_import(user=planner, job=saved)
    Import.objects.exclude(pk__in=[job.pk, fresh.pk]).update(chosen_at=timezone.now() - timedelta(hours=25))
    clean_away()
    assert (list(Import.objects.all()), Upload.objects.get().job) == ([fresh, saved], fresh)
