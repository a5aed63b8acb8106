import json

import pytest

from solver.analysis.plan import Plan
from solver.diagnose.explain import Diagnosis
from solver.engine.monitor import Monitor
from solver.formats.scenario import parse_scenario
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.timetable import Status
from solver.remedies.find import RemedyKind, find_remedies
from solver.remedies.repair import repair, repair_after
from solver.remedies.widen_by_search import widen_by_search
from solver.solve import solve
from tests.material import CASES, EXPECTED, case_document, judge, psiweb
from tests.solver.diagnose.lines import at, freight_on_top, line, regional, run

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "least_repair_minutes" in case])
def test_each_case_has_its_least_repair(name):
    found = repair(parse_scenario(case_document(name)))
    assert (found.status, found.added_s) == (Status.OPTIMAL, 60 * EXPECTED[name]["least_repair_minutes"])


def test_the_least_widening_of_a_clash_is_not_taken_if_it_runs_into_others():
    # By itself X would go 2 min later, to 07:03. That is Z's time, so it goes 4 min earlier, to 06:57.
    document = line(run("X", "07:01"), run("Y", "07:00", pinned=True), run("Z", "07:03", pinned=True))
    found = repair(parse_scenario(document))
    assert (found.status, found.added_s, found.times["X"][0]) == (Status.OPTIMAL, 4 * 60, at("06:57"))


def test_a_repair_counts_in_seconds():
    assert repair(parse_scenario(line(run("X", "07:00"), run("Y", "07:02:53")))).added_s == 7


@pytest.mark.parametrize(
    "document",
    [
        case_document("too-frequent"),
        case_document("links-in-a-circle"),
        line(run("X", "07:00", pinned=True), run("Y", "07:01", pinned=True)),
    ],
)
def test_some_clashes_are_beyond_any_widening(document):
    found = repair(parse_scenario(document))
    assert (found.status, found.times, len(found.conflicts)) == (Status.INFEASIBLE, None, 1)


def test_a_repair_goes_on_from_a_search_that_proved_nothing():
    scenario = parse_scenario(line(run("X", "07:00"), run("Y", "07:01")))
    placed = {"X": [at("07:00"), at("07:10"), at("07:10"), at("07:20")]}
    found = repair_after(scenario, Diagnosis(clashes=(), times=placed, is_complete=False), Monitor(Options()))
    assert (found.status, found.added_s, found.least_s) == (Status.OPTIMAL, 120, 120)


def test_the_search_draws_a_widened_run_back_to_the_nearest_free_time():
    # X wants 07:01. Pinned trains at 07:00 and 07:03 leave it 06:57 or 07:06, and 06:57 is nearer.
    scenario = parse_scenario(line(run("X", "07:01"), run("Y", "07:00", pinned=True), run("Z", "07:03", pinned=True)))
    diagnosis = Diagnosis(clashes=(), times={"Y": path("07:00"), "Z": path("07:03")}, is_complete=False)
    assert widen_by_search(scenario, diagnosis, Monitor(Options()))["X"] == path("06:57")


def test_the_first_remedy_drops_just_the_newcomer_that_displaces_many():
    singles = [run(f"At {hour}", f"{hour:02}:00") for hour in (7, 8, 9)]
    earlier, found = Plan(parse_scenario(line(*singles)), {f"At {h}": path(f"{h:02}:00") for h in (7, 8, 9)}), []
    find_remedies(line(*singles, run("New", "07:01", every=60, repeat=4)), earlier=earlier, on_found=found.append)
    assert (found[0].title, found[0].times) == ("Drop New", earlier.times)


def test_pinned_runs_that_clash_have_no_remedy():
    assert find_remedies(line(run("X", "07:00", pinned=True), run("Y", "07:01", pinned=True))) == []


def test_a_repair_that_is_stopped_claims_nothing():
    assert repair(parse_scenario(freight_on_top()), should_stop=lambda: True).status is Status.UNKNOWN


def test_remedies_are_ranked_by_harm_and_say_who_suffers():
    # 2 min for 4 trains; one train a week; four trains a week.
    before = parse_scenario(line(regional()))
    earlier = Plan(before, {"RE 7": [at("06:49"), at("06:59"), at("06:59"), at("07:09")]})
    widen, cancel, drop = find_remedies(freight_on_top(), earlier=earlier)
    assert [(one.kind, one.harm) for one in (widen, cancel, drop)] == [
        (RemedyKind.WIDEN, 8),
        (RemedyKind.CANCEL_TRAIN, pytest.approx(60 / 7)),
        (RemedyKind.DROP_RUN, pytest.approx(240 / 7)),
    ]
    assert cancel.document["runs"][0]["omit"] == [{"repetitions": [2], "days": ["tue"]}]
    assert cancel.effects == ("RE 7 loses 1 train on Tue.", "No train of the last timetable moves.")


def closed_on(*days, **keys):
    closure = {"section": "MW", "from": "09:00", "to": "11:00", "days": list(days)}
    return line(run("Timber", "10:00", days=WEEKDAYS[:5], **keys), regional() | {"repeat": 2}) | {"closures": [closure]}


@pytest.mark.parametrize(
    ("closed", "title", "left", "loss"),
    [
        (["wed"], "Drop Timber on Wed", ["mon", "tue", "thu", "fri"], "1 train on Wed"),
        (
            ["thu", "fri", "sat"],
            "Drop Timber on Thu, Fri",
            WEEKDAYS[:3],
            "1 train a day on Thu, Fri, which is 2 a week",
        ),
        (WEEKDAYS[:6], "Drop Timber", None, "1 train a day on Mon–Fri, which is 5 a week"),
    ],
)
def test_a_closure_costs_a_run_only_the_days_on_which_it_is_closed(closed, title, left, loss):
    found = []
    ranked = find_remedies(closed_on(*closed), on_found=found.append)
    [drop] = [remedy for remedy in ranked if remedy.kind is RemedyKind.DROP_RUN]
    assert (found[0], drop.title, drop.effects) == (drop, title, (f"Timber loses {loss}.",))
    assert {one["id"]: one.get("days") for one in drop.document["runs"]}.get("Timber") == left


def test_a_closure_on_one_day_cancels_trains_on_that_day():
    cancel = find_remedies(closed_on("wed", every=180, repeat=4))[0]
    assert (cancel.title, cancel.effects) == ("Cancel 1 train on Wed", ("Timber loses 1 train on Wed.",))


def test_no_run_is_dropped_for_the_week_where_its_days_cannot_be_found_in_time(monkeypatch):
    monkeypatch.setattr("solver.remedies.cuts._SHARE_OF_ONE_TRIAL", 0)
    remedies = find_remedies(closed_on("wed"))
    assert [remedy.kind for remedy in remedies] == [RemedyKind.WIDEN]


def test_runs_that_clash_without_the_closure_too_may_be_dropped_for_the_week():
    closure = {"section": "MW", "from": "01:00", "to": "02:00", "days": ["wed"]}
    remedies = find_remedies(line(run("X", "07:00"), run("Y", "07:01", pinned=True)) | {"closures": [closure]})
    assert "Drop X" in [remedy.title for remedy in remedies]


def test_a_run_that_loses_the_connection_that_timed_it_gets_a_slot():
    # Onward must follow the feeder at 07:12–07:13, and so hits the 07:12.
    onward = {"id": "Onward", "stops": [{"node": "M"}, {"node": "W", "trip": 10}]}
    document = line(run("Feeder", "07:00", way="OM"), onward, run("Fixed", "07:12", way="MW"))
    document["connections"] = [{"node": "M", "from": {"run": "Feeder"}, "to": {"run": "Onward"}, "max": 3}]
    remedies = {remedy.kind: remedy for remedy in find_remedies(document)}
    given_up = parse_scenario(remedies[RemedyKind.GIVE_UP_CONNECTION].document)
    assert (given_up.links, list(given_up.runs)) == ((), ["Feeder", "Onward", "Fixed"])
    assert "Passengers lose 1 connection a day." in remedies[RemedyKind.GIVE_UP_CONNECTION].effects


def close_to(before, old_times, after):
    return solve(parse_scenario(after), Options(close_to=roll_out(parse_scenario(before), old_times)))


def path(start, dwell_s=0):
    return [at(start), at(start) + 600, at(start) + 600 + dwell_s, at(start) + 1200 + dwell_s]


def test_an_edit_moves_no_unrelated_train_even_to_a_better_time():
    runs = [run("Near", "07:00", "07:09"), run("Far", "12:00", "12:09", dwell=[0, 5])]
    old = {"Near": path("07:04"), "Far": path("12:07", 240)}
    result = close_to(line(*runs), old, line(*runs, run("New", "07:03")))
    assert result.times == old | {"Near": path("07:06"), "New": path("07:03")}
    assert (result.status, result.bound) == (Status.FEASIBLE, result.floor)


def test_each_closer_timetable_is_told_while_the_solve_goes_on():
    near = run("Near", "07:00", "07:09")
    options, told = Options(close_to=roll_out(parse_scenario(line(near)), {"Near": path("07:04")})), []
    solve(parse_scenario(line(near, run("New", "07:03"))), options, told.append)
    searching = [progress for progress in told if progress.step == "solve" and progress.times]
    assert (searching[-1].times, searching[-1].objective) == ({"Near": path("07:06"), "New": path("07:03")}, 40)


def test_trains_keep_their_times_when_their_run_begins_earlier_or_goes_further():
    before = line(run("R", "07:00", "07:09", way="OM", every=60, repeat=3))
    after = line(run("R", "06:00", "06:09", every=60, repeat=4))
    assert close_to(before, {"R": path("07:04")[:2]}, after).times == {"R": path("06:04")}


def test_the_commands_repair_and_stay_close(tmp_path):
    repaired, first, second = (tmp_path / name for name in ("repaired.json", "first.json", "second.json"))
    done = psiweb("repair", CASES / "closed-overnight.json", "-o", repaired, "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["minutes"], report["changes"][0]["after"]) == (0, 5, ["03:30", "04:00"])
    wanted = case_document("closed-overnight")
    wanted["runs"][0]["stops"][0]["departure"] = ["03:30", "04:00"]
    assert json.loads(repaired.read_text()) == wanted

    calls = [{"node": "A", "departure": "04:07"}, {"node": "B", "arrival": "04:17"}]
    first.write_text(json.dumps({"trains": [{"run": "Saturday", "repetition": 1, "stops": calls}]}))
    wanted["runs"][0]["stops"][0]["departure"] = ["03:30", "04:30"]
    repaired.write_text(json.dumps(wanted))
    assert psiweb("solve", repaired, "-o", second, "--close-to", first).returncode == 0
    assert json.loads(second.read_text())["trains"][0]["stops"][0]["departure"] == "04:07:00"
    assert judge(repaired, second).returncode == 0


def test_repair_writes_nothing_where_nothing_helps(tmp_path):
    done = psiweb("repair", CASES / "too-frequent.json", "-o", tmp_path / "repaired.json")
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "1 min is missing" in done.stdout
