import re
from html import unescape

from psiweb.pages.navigation import GROUPS
from psiweb.pages.search.actions import ACTIONS
from services.scenarios.actions import create_scenario
from tests.two_operators import SECRET, two_operators


def hits(client, scenario, text):
    html = client.get(f"/scenarios/{scenario.pk}/search/", {"q": text}).text
    return {
        unescape(label): unescape(address)
        for address, label in re.findall(r'href="([^"]*)">\s*<span class="truncate">(.*?)<', html)
    }


def test_a_station_a_line_and_a_train_are_found_however_they_are_typed(client, planner, team):
    document = two_operators()
    document["nodes"][0]["name"] = "Zürich <HB>"
    stops = [{"node": "A", "departure": ["07:00", "07:05"]}, {"node": "B", "trip": 5}]
    run = {"id": "out", "line": "S9", "every": 60, "repeat": 3, "number": {"first": 18901}, "days": ["sat"]}
    document |= {"runs": [run | {"stops": stops}], "connections": [], "turnarounds": [], "dependencies": []}
    scenario = create_scenario(user=planner, team=team, document=document)
    client.force_login(planner)
    here = f"/scenarios/{scenario.pk}"
    assert hits(client, scenario, "hb  ZURICH") == {"Zürich <HB>": f"{here}/station/?station=A"}
    assert hits(client, scenario, "s9") == {"S9": f"{here}/lines/?line=S9"}
    assert hits(client, scenario, "18905") == {"S9 18905": f"{here}/diagram/?day=sat&run=out&from=08%3A45&to=09%3A20"}
    assert hits(client, scenario, "18902") == {}


def test_an_operator_finds_no_rival_and_nothing_that_only_planners_may_do(client, operator, published):
    scenario = published.version.scenario
    client.force_login(operator)
    assert hits(client, scenario, SECRET) == {}
    assert {"Diagram", "New request"} <= hits(client, scenario, "").keys()
    assert not {"Solve", "Versions"} & hits(client, scenario, "").keys()


def test_each_action_leads_to_its_control(client, planner, operator, solved):
    scenario, reached = solved.version.scenario, set()
    for user in (planner, operator):
        client.force_login(user)
        for label, address in hits(client, scenario, "").items():
            page, _, control = address.partition("#")
            if control:
                html = client.get(page).text
                assert f'data-opens="{control}"' in html or f'id="{control}"' in html or user == operator, label
            reached.add(label)
    assert reached >= {action.label for action in ACTIONS}


def test_the_navigation_has_ten_entries_and_opens_the_one_in_use(client, planner, scenario):
    def entries(screen):
        html = client.get(f"/scenarios/{scenario.pk}/{screen}/").text
        return re.findall(r"data-carries[^>]*>(?:<svg.*?</svg>)?(.*?)</a>", html.partition("</nav>")[0])

    client.force_login(planner)
    assert entries("network") == [screen.label for group in GROUPS.values() for screen in group]
    assert len(entries("network")) == 10
    assert entries("changes")[-3:] == ["Versions", "Changes", "Comments"]
