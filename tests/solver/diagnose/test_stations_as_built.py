"""What a planner is told of platforms, crossing routes and couplings."""

import pytest

from solver.diagnose.waits import Piece, explain_waits
from solver.formats.scenario import parse_scenario
from solver.model.timetable import Status
from solver.remedies.repair import repair
from solver.remedies.widenings import widened
from solver.solve import solve
from tests.material import case_document
from tests.solver.tiny import verdict_on


def clash_in(document):
    result = solve(parse_scenario(document))
    assert result.status is Status.INFEASIBLE
    return result.conflicts[0]


def waits_in(name):
    scenario = parse_scenario(case_document(name))
    return explain_waits(scenario, solve(scenario).solution)


def without_leeway(name):
    """Its last run must leave as early as it may."""
    document = case_document(name)
    start = document["runs"][-1]["stops"][0]
    start["departure"] = [start["wanted"]["departure"]] * 2
    return document


def test_a_clash_says_what_keeps_the_train_from_each_platform():
    clash = clash_in(without_leeway("platform-by-length"))
    assert (
        "At best Two finds no platform free at H at 08:12: 2 min are missing. "
        "Platform 1 is taken by One. Platform 2 is too short."
    ) in clash.reasons
    assert clash.advice == ("One more track at H would end this clash.",)


def test_a_clash_of_crossing_routes_has_its_arithmetic():
    clash = clash_in(without_leeway("flat-junction"))
    assert (clash.nodes, clash.missing_s) == (("J",), 120)
    assert any("Branch may cross its route at 08:12, but is due at 08:10" in reason for reason in clash.reasons)
    assert clash.advice == ("A flyover at J would end this clash.",)


def test_a_stop_that_can_take_no_platform_is_infeasible_and_beyond_repair():
    document = case_document("platform-by-side")
    document["runs"][1]["length"], document["nodes"][1]["platforms"][2]["length"] = 200, 100
    assert clash_in(document).reasons == (
        "Branch can take no platform at H.",
        "Platform 1 cannot be reached on its route.",
        "Platform 2 is not for passengers.",
        "Platform 3 is too short.",
    )
    assert repair(parse_scenario(document)).status is Status.INFEASIBLE


def test_trains_that_join_need_a_platform_in_common():
    document = case_document("join")
    document["nodes"][1]["platforms"] = [{"id": "1", "sections": ["BY", "YA"]}, {"id": "2", "sections": ["CY"]}]
    clash = clash_in(document)
    assert clash.links == ("coupling-1",)
    assert clash.reasons[0] == "Trunk and Wing share a track at Y, but no platform there suits them all."


@pytest.mark.parametrize("name", ["platform-by-length", "flat-junction"])
def test_a_repair_widens_by_what_is_missing(name):
    found = repair(scenario := parse_scenario(without_leeway(name)))
    assert (found.status, found.added_s) == (Status.OPTIMAL, 120)
    assert not verdict_on(widened(scenario, found.widenings), found.times).violations


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("platform-by-length", "to free platform 1 at H. Platform 2 is too short."),
        ("flat-junction", "to clear a route that crosses its own at J."),
        ("join", "to keep the coupling from Wing to Trunk at Y."),
        ("platform-by-side", "misses its wanted platform 3 at H, which is taken by the 08:02 Branch"),
    ],
)
def test_a_wait_names_its_cause(name, told):
    assert told in waits_in(name)[0].text


def test_only_the_trains_that_miss_their_platform_count():
    [wait] = waits_in("platforms-in-turn")
    assert (wait.piece, wait.count, wait.excess) == (Piece.PLATFORM, 2, 2)
