import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import go_to, sign_in, upload
from tests.material import case_document


@pytest.fixture(scope="module")
def site(one_machine):
    one_machine.add_member("planner")
    return one_machine


@pytest.fixture
def page(site, new_page):
    return sign_in(new_page(), site, "planner")


def test_a_planner_chooses_a_period_and_solves_at_it(page):
    upload(page, case_document("assumption-2"))
    go_to(page, "Method")
    page.get_by_label("Period T").fill("60")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Where Assumption 2 fails at T = 60 min")).to_be_visible()
    expect(page.get_by_role("figure", name="Both at once").locator(".train-label")).to_have_text(["X", "Y", "Y"])

    page.get_by_label("Period T").fill("120")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("period=120"))
    page.get_by_role("button", name="Solve at T = 120 min").click()
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
    go_to(page, "Method")
    expect(page.get_by_role("figure", name="The timetable on one period")).to_have_attribute("data-drawn", "")


def test_the_solve_options_tell_of_a_broken_first_assumption(page):
    upload(page, case_document("assumption-1"))
    page.get_by_label("Solve options").click()
    page.get_by_label("Method").select_option("periodic")
    page.get_by_label("Period", exact=True).fill("60")
    page.get_by_role("button", name="Solve with these options").click()
    expect(page.get_by_role("alert")).to_contain_text("Assumption 1 fails in 1 place. Both assumptions hold at T = 120")
