from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in

TABLE = """Valley line: Monday to Friday
Train,Miles,1A23,1A27,1A31
Gruppe,,Lake,Lake,Hill
Alder,0.00,9:50,11:20,2:50
Birch,5.25,9:58x,11:28,2:58
Cedar,12.40,10:10,11:40,3:10

Schooldays only
Train,Miles,2B02
Days,,Schooldays
Cedar,12.40,7:30
Alder,0.00,7:50
x = stops on request
"""


def test_questions_are_answered_and_a_role_is_corrected(one_machine, new_page):
    token = one_machine.add_member("admin", "admin")
    page = sign_in(new_page(), one_machine, "admin")
    page.get_by_label("Import a file").set_input_files({"name": "valley.csv", "mimeType": "", "buffer": TABLE.encode()})
    page.get_by_role("radio", name="the first train is before noon").check()
    page.get_by_label("Or in your own words").fill("Mon-Thu")
    page.get_by_role("button", name="Answer and read again").click()
    expect(page.locator("dd[data-trains]")).to_have_text("4")
    expect(page.get_by_label("Role of column B")).to_have_value("miles")
    expect(page.locator(".import-sheet s")).to_have_text(["Gruppe", "Lake", "Lake", "Hill"])

    page.get_by_label("Role of row 3").select_option("line")
    page.get_by_role("button", name="Read with these roles").click()
    expect(page.get_by_label("A3:E3=line")).to_be_checked()
    page.get_by_role("link", name="Table at A8").click()
    expect(page.get_by_label("Role of row 10")).to_have_value("days")
    page.get_by_role("button", name="Save as a scenario").click()
    expect_trains(page, 4)

    scenario = one_machine.api(token, "GET", "teams/railway/scenarios/")["results"][0]["id"]
    runs = one_machine.api(token, "GET", f"scenarios/{scenario}/document/")["runs"]
    assert {run["numbers"][0]: (run["id"], len(run["days"])) for run in runs} == {
        "1A23": ("Lake Alder–Cedar 09:50", 5),
        "1A27": ("Lake Alder–Cedar 11:20", 5),
        "1A31": ("Hill Alder–Cedar 14:50", 5),
        "2B02": ("Cedar–Alder 07:30", 4),
    }
