from solver.diagnose.closest import with_places
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.shrink import Clash
from solver.engine.monitor import Monitor
from solver.formats.scenario import parse_scenario
from solver.model.measures import MeasureKind
from solver.model.result import Method, Options
from solver.model.timetable import Status
from solver.remedies.find import RemedyKind, find_remedies
from solver.solve import solve
from tests.material import case_document
from tests.solver.diagnose.lines import line, run


def test_a_clash_that_there_is_no_time_to_explain_still_names_its_place():
    scenario = parse_scenario(line(run("X", "07:00", way="OM"), run("Y", "07:01", way="OM")))
    over = Monitor(Options(time_limit_s=0))
    conflict = with_places(scenario, conflict_of(scenario, Clash(("X", "Y"), False), over), {}, over)
    assert (conflict.sections, conflict.missing_s) == (("OM",), 120)
    assert (
        conflict.reasons[1]
        == "It is tight on Ostburg–Mitte. The closest attempt breaks a rule there once, with X and Y."
    )


def test_a_periodic_solve_that_proves_nothing_says_where_it_is_tight():
    document = case_document("assumption-2")
    document["runs"].append(document["runs"][0] | {"id": "Twin"})
    result = solve(parse_scenario(document), Options(method=Method.PERIODIC, period=60))
    assert (result.status, result.closest.sections) == (Status.UNKNOWN, ("AB",))
    assert result.closest.reasons[0] in result.notes


def test_where_the_scenario_does_fit_the_remedy_is_its_timetable():
    document = line(run("X", "07:00"))
    [remedy] = find_remedies(document, kinds=RemedyKind)
    assert (remedy.kind, remedy.document, list(remedy.times)) == (RemedyKind.AS_IT_IS, document, ["X"])


def express_against(local):
    """Hourly both ways, and only the way out is in the local's way."""
    hourly = {"every": 60, "repeat": 4, "line": "IR", "dwell": 1}
    return line(
        run("IR out", "07:00", **hourly), run("IR back", "07:30", way="WMO", **hourly), local | {"pinned": True}
    )


def remedy_of(kind, document, **keys):
    return next(one for one in find_remedies(document, kinds=[kind], **keys) if one.kind is kind)


def test_a_line_is_dropped_in_both_directions():
    document = express_against(run("Local", "07:01", every=60, repeat=4))
    assert [one["id"] for one in remedy_of(RemedyKind.DROP_RUN, document).document["runs"]] == ["Local"]


def test_a_train_is_cancelled_with_its_return_trip_and_only_on_the_day_of_the_clash():
    remedy = remedy_of(RemedyKind.CANCEL_TRAIN, express_against(run("Local", "08:01", days=["tue"])))
    assert [one.get("omit") for one in remedy.document["runs"]] == [[{"repetitions": [2], "days": ["tue"]}]] * 2 + [
        None
    ]


def test_a_shuttle_that_goes_there_and_back_needs_no_other_train_cancelled():
    shuttle = run("Shuttle", "07:00", way="OMO", dwell=5, every=60, repeat=4, line="S")
    remedy = remedy_of(RemedyKind.CANCEL_TRAIN, line(shuttle, run("Local", "08:01", pinned=True)))
    assert [one.get("omit") for one in remedy.document["runs"]] == [[{"repetitions": [2]}], None]


def test_a_line_is_cut_short_in_both_directions():
    remedy = remedy_of(RemedyKind.CUT_SHORT, express_against(run("Local", "07:12", way="MW", every=60, repeat=4)))
    ways = {id_: one.way for id_, one in parse_scenario(remedy.document).runs.items()}
    assert (ways, remedy.title) == (
        {"IR out": ("O", "M"), "IR back": ("M", "O"), "Local": ("M", "W")},
        "Cut 8 trains short",
    )


def test_only_the_train_in_the_way_is_cut_short():
    remedy = remedy_of(RemedyKind.CUT_SHORT, express_against(run("Local", "08:12", way="MW", days=["tue"])))
    short = parse_scenario(remedy.document).runs["IR out short"]
    assert (short.way, short.repetitions, short.running_days.written()) == (("O", "M"), (2,), ["tue"])
    assert not any("loses" in effect for effect in remedy.effects)


def test_building_helps_even_where_every_run_is_pinned():
    document = line(run("X", "07:00", way="OM", pinned=True), run("Y", "07:02", way="OM", pinned=True))
    remedy = remedy_of(RemedyKind.BUILD, document, unit_costs={MeasureKind.HEADWAY: 1.5})
    assert (remedy.title, remedy.document["sections"][0]["headway"]) == ("Build 1 measure for 15", 2)
