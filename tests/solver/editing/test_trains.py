"""In `valley`, the 06:36, 07:36 and 08:36 of `up` meet the bus, which leaves B at 06:50, 07:50 and 08:50."""

from tests.solver.editing.trying import after, outcome_of, refusal, valley


def numbered():
    document = valley()
    document["runs"][0] |= {"number": {"first": 101}, "omit": [{"repetitions": [3], "days": ["sun"]}]}
    return document


def test_trains_keep_numbers_days_and_links_when_the_run_begins_earlier():
    document = after(numbered(), "set_pattern", run="up", first="05:06")
    up = document["runs"][0]
    assert (up["repeat"], up["number"], up["stops"][0]["departure"]) == (8, {"first": 97}, ["05:03", "05:09"])
    assert up["omit"] == [{"repetitions": [5], "days": ["sun"]}]
    assert document["connections"][0]["from"] == {"run": "up", "repetition": 4}
    assert after(document, "set_pattern", run="up", first="06:06") == numbered()


def test_a_link_moves_on_to_its_first_train_that_stays():
    link = after(valley(), "set_pattern", run="up", first="07:06")["connections"][0]
    assert (link["from"], link["to"]) == ({"run": "up", "repetition": 2}, {"run": "bus", "repetition": 2})


def test_a_link_without_a_train_is_removed_and_the_planner_is_told():
    outcome = outcome_of(valley(), "set_pattern", run="up", every="60")
    assert (outcome.document["runs"][0]["repeat"], outcome.document["connections"]) == (3, [])
    assert "none of its trains is left" in outcome.notes[0]


def test_a_few_minutes_move_every_train_and_the_leeway_sets_the_slot():
    up = after(valley(), "set_pattern", run="up", first="06:10", leeway="1:30")["runs"][0]
    assert (up["repeat"], up["stops"][0]["departure"]) == (6, ["06:08:30", "06:11:30"])


def test_a_run_goes_on_past_midnight():
    assert after(valley(), "set_pattern", run="up", last="24:40")["runs"][0]["repeat"] == 38
    assert "24:00" in refusal(valley(), "set_pattern", run="up", last="0:36")[1]


def test_cancelling_says_which_link_lapses_and_can_be_taken_back():
    outcome = outcome_of(valley(), "cancel_trains", run="up", first="07:36")
    assert outcome.document["runs"][0]["omit"] == [{"repetitions": [4]}]
    assert outcome.notes == ("The connection from up to bus at B lapses there: it now holds 2 of 3 times.",)
    assert after(outcome.document, "restore_trains", run="up", first="736") == valley()


def test_a_train_is_named_by_number_or_time():
    assert after(numbered(), "cancel_trains", run="up", first="103")["runs"][0]["omit"][0] == {"repetitions": [2]}
    assert refusal(valley(), "cancel_trains", run="up", first="7:30")[1].endswith("the nearest is the 07:36")
    assert "remove the run" in refusal(valley(), "cancel_trains", run="up", first="6:06", last="8:36")[1]


def test_days_beyond_the_runs_own_are_given_to_the_chosen_trains_alone():
    document = valley()
    document["runs"][1]["days"] = ["mon"]
    bus = after(document, "set_train_days", run="bus", first="7:50", last="8:50", days=["sat"])["runs"][1]
    assert bus["days"] == ["mon", "sat"]
    assert bus["omit"] == [{"repetitions": [1], "days": ["sat"]}, {"repetitions": [2, 3], "days": ["mon"]}]


def test_a_connection_finds_the_trains_that_fit():
    document = after(valley(), "set_link", kind="connections", node="B", from_run="up", to_run="bus")
    # The second train arrives at 06:43, 7 min before the bus.
    assert document["connections"][1] == {
        "id": "connection-1",
        "node": "B",
        "from": {"run": "up", "repetition": 2},
        "to": {"run": "bus"},
        "max": 12,
    }


def test_a_turnaround_takes_the_next_train_back():
    document = after(valley(), "add_return", run="up", first="6:00")
    link = after(document, "set_link", kind="turnarounds", node="C", from_run="up", to_run="S1 to A")["turnarounds"][0]
    assert (link["from"], link["to"], link["min"]) == ({"run": "up"}, {"run": "S1 to A", "repetition": 2}, 5)
    assert refusal(document, "set_link", kind="turnarounds", node="B", from_run="up", to_run="bus") == (
        "from_run",
        "up does not end there",
    )


def test_a_dependency_is_made_by_times_and_replaced_under_its_id():
    ends = {"kind": "dependencies", "from_run": "bus", "from_node": "B", "to_run": "up", "to_node": "A"}
    document = after(valley(), "set_link", **ends, from_train="7:50", to_train="7:36")
    document = after(document, "set_link", **ends, id="dependency-1", from_train="7:50", to_train="7:36", min="-15")
    assert document["dependencies"] == [
        {
            "id": "dependency-1",
            "from": {"run": "bus", "node": "B", "repetition": 2},
            "to": {"run": "up", "node": "A", "repetition": 4},
            "min": -15,
            "max": -14,
        }
    ]


def test_a_link_changes_only_in_what_is_named():
    meet = {"kind": "connections", "id": "meet"}
    link = valley()["connections"][0]
    assert after(valley(), "change_link", **meet, max="12")["connections"] == [link | {"max": 12}]
    later = after(valley(), "change_link", **meet, to_train="07:50", new_id="wait")
    assert later["connections"] == [link | {"id": "wait", "to": {"run": "bus", "repetition": 2}}]
