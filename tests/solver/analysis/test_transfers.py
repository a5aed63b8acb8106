from solver.analysis.transfers import transfers
from tests.solver.analysis.paper import at, link, plan, run

FEEDER = run("S1", "A 07:00, B 07:10")


def found(*runs, day="mon", **keys):
    return {
        relation.to_line: ([gap_s / 60 for _, gap_s in one.made], [gap_s / 60 for _, gap_s in one.missed])
        for relation, one in transfers(plan(*runs, **keys), day).items()
        if relation.from_line == "S1"
    }


def test_two_to_ten_minutes_are_made_and_up_to_two_less_are_missed():
    leaving = {"early": "07:09", "at-once": "07:10", "close": "07:12", "slow": "07:20", "late": "07:21"}
    onward = [run(name, f"B {time}, C 07:40") for name, time in leaving.items()]
    assert found(FEEDER, *onward) == {"at-once": ([], [0]), "close": ([2], []), "slow": ([10], [])}


def test_a_miss_does_not_count_where_the_next_train_of_the_line_is_reached():
    assert found(FEEDER, run("S2", "B 07:11, C 07:40", every=5, repeat=3)) == {"S2": ([6], [])}


def test_going_back_following_on_and_passing_are_no_connections():
    through = run("S1", "A 07:00, B 07:10 07:11, C 07:20")
    others = run("back", "B 07:15, A 07:25"), run("same", "B 07:15, C 07:25"), run("pass", "D 07:05, B 07:15, E 07:25")
    assert found(through, *others) == {}


def test_a_required_connection_has_its_own_bounds():
    onward = run("S2", "B 07:11, C 07:40"), run("S3", "B 07:24, D 07:40")
    asked = [link("B", "S1", "S2", min=1), link("B", "S1", "S3")]
    assert found(FEEDER, *onward, connections=asked) == {"S2": ([1], []), "S3": ([14], [])}


def test_a_connection_over_midnight_needs_the_right_weekday():
    runs = run("S1", "A 23:48, B 23:58"), run("S2", "B 00:03, C 00:20", days=["sat"])
    (one,) = transfers(plan(*runs), "fri").values()
    assert one.made == [(at("23:58"), 300)]
    assert found(*runs, day="sat") == {}
