"""From a national feed to a regional study, as a new user goes about it."""

import csv
import datetime
import io
import zipfile
from collections import defaultdict

from playwright.sync_api import expect

from solver.formats.scenario import parse_scenario
from tests.browser.editing import field, press, submit
from tests.browser.steps import centre, sign_in
from tests.feeds import feed
from tests.material import shared

FEED = feed({"s1": "A 6:00, B 6:10, C 6:20, D 6:30, E 6:40", "r1": "A 7:00, E 7:20"})


def choose_file(page, label, content=FEED):
    page.get_by_label(label).set_input_files({"name": "feed.zip", "mimeType": "", "buffer": content})


def click_station(page, name):
    dot = page.locator(".perimeter .node").filter(has=page.locator("title", has_text=name)).locator("circle")
    dot.scroll_into_view_if_needed()
    page.mouse.click(*centre(dot))


def figure(page, name):
    return page.locator(".facts div").filter(has=page.get_by_text(name, exact=True)).locator("dd")


def test_a_perimeter_is_clicked_in_the_preview_and_narrowed_on_the_network_screen(one_machine, new_page):
    one_machine.add_member("clara", "planner")
    page = sign_in(new_page(), one_machine, "clara")
    choose_file(page, "Import a file")
    status = page.locator(".perimeter [role=status]")
    click_station(page, "A")
    click_station(page, "C")
    expect(status).to_have_text("3 of 5 stations are inside.")
    page.get_by_role("button", name="Add or leave out").click()
    click_station(page, "D")
    expect(page.get_by_label("Also keep")).to_have_value("D")
    page.get_by_role("button", name="Cut to the perimeter").click()
    expect(figure(page, "Stations")).to_have_text("4")
    page.get_by_role("button", name="Save as a scenario").click()

    page.get_by_role("link", name="Network", exact=True).click()
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    page.get_by_role("button", name="Perimeter", exact=True).click()
    page.get_by_label("Border stations").fill("B, D")
    expect(page.locator("#perimeter-dialog [data-preview]")).to_contain_text("2 runs are cut at the border")
    page.get_by_role("button", name="Cut to the perimeter").click()
    stations = page.locator("#network .schematic .node")
    expect(stations).to_have_count(3)
    page.get_by_role("button", name="Undo").first.click()
    expect(stations).to_have_count(4)


def test_a_missing_match_is_corrected(one_machine, new_page):
    one_machine.add_member("mark", "planner")
    page = sign_in(new_page(), one_machine, "mark")
    choose_file(page, "Import a file")
    page.get_by_role("button", name="Save as a scenario").click()
    page.get_by_role("link", name="Network", exact=True).click()
    page.get_by_role("button", name="Save to library").click()
    choose_file(page, "Save, and lay", b"Station,1\nA,6:00\nB,6:10\nCedar,6:20\n")
    page.get_by_label("The file’s station for C").fill("Cedar")
    page.get_by_role("button", name="Read with these matches").click()
    expect(page.get_by_label("Cedar=C")).to_be_checked()
    expect(page.locator("#line-minutes")).to_contain_text("20")


def first_week(path, shortened):
    """The browser takes all of a feed's dates, and a year of them would take this test a minute."""
    with zipfile.ZipFile(path) as whole, zipfile.ZipFile(shortened, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as week:
        for name in whole.namelist():
            text = whole.read(name)
            if name == "calendar.txt":
                text = text.replace(b",20211211", b",20201219")
            elif name == "calendar_dates.txt":
                heading, *rows = text.splitlines(keepends=True)
                text = heading + b"".join(row for row in rows if row.split(b",")[1] <= b"20201219")
            week.writestr(name, text)
    return shortened


def published_calls(path, date, stations):
    """Straight from the feed: each train number with the arrival and departure of its calls at these stations."""
    with zipfile.ZipFile(path) as archive:
        table = {
            name: list(csv.DictReader(io.TextIOWrapper(archive.open(f"{name}.txt"), "utf-8-sig")))
            for name in ("stops", "trips", "stop_times", "calendar", "calendar_dates")
        }
    day, weekday = f"{date:%Y%m%d}", f"{date:%A}".lower()
    running = {
        row["service_id"]
        for row in table["calendar"]
        if row[weekday] == "1" and row["start_date"] <= day <= row["end_date"]
    }
    for row in (row for row in table["calendar_dates"] if row["date"] == day):
        (running.add if row["exception_type"] == "1" else running.discard)(row["service_id"])
    numbers = {row["trip_id"]: row["trip_short_name"] for row in table["trips"] if row["service_id"] in running}
    names = {row["stop_id"]: row["stop_name"] for row in table["stops"]}
    calls = defaultdict(dict)
    for row in table["stop_times"]:
        if row["trip_id"] in numbers and names[row["stop_id"]] in stations:
            calls[numbers[row["trip_id"]]][names[row["stop_id"]]] = row["arrival_time"], row["departure_time"]
    return calls


def assert_published_minutes(product, token, scenario, path, date):
    document = product.api(token, "GET", f"scenarios/{scenario}/document/")
    solve = product.api(token, "GET", f"scenarios/{scenario}/solves/")["results"][0]["id"]
    runs = parse_scenario(document).runs
    published = published_calls(path, date, {node["id"] for node in document["nodes"]})
    seen = set()
    day = date if "calendar" in document else ""
    for train in product.api(token, "GET", f"solves/{solve}/timetable/json/?day={day}")["trains"]:
        run = runs[train["run"]]
        seen.add(number := str(run.number(train["repetition"])))
        calls = {call["node"]: call for call, stop in zip(train["stops"], run.stops, strict=True) if stop.boarding}
        assert calls.keys() == published[number].keys()
        for node, (arrival, departure) in published[number].items():
            assert calls[node]["arrival"] in (arrival, None)
            assert calls[node]["departure"] in (departure, None)
    assert seen >= {number for number, calls in published.items() if "Zug" in calls}
    return document


def test_zug_is_cut_out_corrected_and_given_saturdays_trains_in_15_actions(one_machine, new_page, tmp_path):
    path = first_week(shared("data/gtfs/ch-zug-2021.zip"), tmp_path / "zug.zip")
    token = one_machine.add_member("newcomer", "planner")
    page = sign_in(new_page(), one_machine, "newcomer")
    dialog = page.get_by_role("dialog")

    page.get_by_label("Import a file").set_input_files(path)  # 1
    page.get_by_label("Border stations").fill("Baar, Rotkreuz, Arth-Goldau")  # 2
    press(page, "Cut to the perimeter")  # 3
    expect(figure(page, "Stations")).to_have_text("19")
    press(page, "Save as a scenario")  # 4
    page.get_by_role("link", name="Network", exact=True).click()  # 5
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    page.get_by_text("Correct", exact=True).click()  # 6
    press(page, "Single or double track")  # 7
    field(dialog, "From station").fill("Zug")  # 8
    field(dialog, "To station").fill("Arth-Goldau")  # 9
    expect(field(dialog, "Walchwil")).to_be_checked()
    submit(page, "Change the stretch")  # 10
    press(page, "Save to library")  # 11
    page.get_by_label("Save, and lay").set_input_files(path)  # 12
    page.get_by_label("Date").fill("2020-12-19")  # 13
    press(page, "Update the preview")  # 14
    expect(page.get_by_role("heading", name="Preview")).to_contain_text("Saturday")
    press(page, "Save as a scenario")  # 15
    expect(page.get_by_role("link", name="Network", exact=True)).to_be_visible()

    ids = sorted(one["id"] for one in one_machine.api(token, "GET", "teams/railway/scenarios/")["results"])[-2:]
    dates = datetime.date(2020, 12, 16), datetime.date(2020, 12, 19)
    wednesday, saturday = (
        assert_published_minutes(one_machine, token, id_, path, date) for id_, date in zip(ids, dates, strict=True)
    )
    assert (saturday["nodes"], saturday["sections"]) == (wednesday["nodes"], wednesday["sections"])
    assert next(one for one in saturday["sections"] if one["id"] == "Zug Casino–Zug Postplatz")["tracks"] == 1
    assert {"1", "2", "3", "4"} < {
        one["id"] for node in saturday["nodes"] if node["id"] == "Zug" for one in node["platforms"]
    }
    assert not next(one for one in saturday["nodes"] if one["id"] == "Zug Casino")["passing"]
