import pytest

from solver.engine.periodic.projection import Projection
from solver.engine.pesp.instance import Arc
from tests.material import EXPECTED
from tests.solver.engine.periodic.days import case, day_of, line, run


def project(scenario, minutes):
    return Projection(day_of(scenario), round(minutes * 60))


@pytest.mark.parametrize(("minutes", "count"), EXPECTED["classes"]["classes"].items())
def test_classes_of_the_case(minutes, count):
    assert len(project(case("classes"), int(minutes)).classes) == count


@pytest.mark.parametrize(
    ("keys", "minutes", "sizes"),
    [
        ({"every": 40, "repeat": 7}, 60, [3, 2, 2]),
        ({"every": 7.5, "repeat": 20}, 30, [5, 5, 5, 5]),
        ({"every": 7.5, "repeat": 5}, 7.5, [5]),
        ({"every": 60, "repeat": 9}, 70, [2, 2, 1, 1, 1, 1, 1]),
        ({"every": 30, "repeat": 4, "omit": [{"repetitions": [1]}]}, 60, [2, 1]),
        ({"every": 30, "repeat": 4, "omit": [{"repetitions": [1, 3]}]}, 60, [2]),
    ],
)
def test_each_class_counts_the_trains_that_run(keys, minutes, sizes):
    assert project(line(run("X", "07:00", **keys)), minutes).classes.size.tolist() == sizes


def test_arcs_of_a_half_hourly_run():
    scenario = line(run("X", ["07:55", "08:05"], trip=[10, 12], every=30, repeat=5, weight=2))
    instance = project(scenario, 60).instance(tick_s=60)
    slots = [Arc(0, 1, 55, 65), Arc(0, 2, 5, 17), Arc(0, 3, 25, 35), Arc(0, 4, 35, 47)]
    trips = [Arc(1, 2, 10, 12, 2 * 3), Arc(3, 4, 10, 12, 2 * 2)]
    periodicity = [Arc(1, 3, 30, 30), Arc(2, 4, 30, 30)]
    assert (instance.period, list(instance.arcs)) == (60, slots + trips + periodicity)


def test_a_link_weighs_its_occurrences_and_leaves_out_those_that_lapse():
    feeder = run("Feeder", "07:00", every=30, repeat=6, omit=[{"repetitions": [2, 4, 5, 6]}])
    onward = run("Onward", ["07:12", "07:20"], route="BA", every=30, repeat=6)
    link = {"node": "B", "from": {"run": "Feeder"}, "to": {"run": "Onward"}, "max": 8, "weight": 1.5}
    projection = project(line(feeder, onward, connections=[link]), 60)
    assert projection.arc_counts["links"] == 1
    assert projection.instance(tick_s=60).arcs[-1] == Arc(2, 3, 2, 8, 1.5 * 2)


def test_trains_that_never_meet_get_no_headway():
    assert project(case("apart-in-the-day"), 60).arc_counts["headways"] == 0


def test_each_day_offset_gets_its_own_arcs_unless_the_period_divides_a_day():
    # Y can meet the 00:00 X, and the 23:20 of the day before. At T = 700 these two are one class.
    scenario = line(run("X", "00:00", every=1400, repeat=2, trip=45), run("Y", ["00:00", "00:20"], trip=[1, 45]))
    assert sorted(project(scenario, 700).headways.offset.tolist()) == [0, 1440 % 700 * 60]
    assert project(scenario, 720).headways.offset.tolist() == [0, 0]


@pytest.mark.parametrize("name", ["half-hourly-pair", "cross-at-the-loop", "no-loop", "past-midnight", "ring"])
@pytest.mark.parametrize("minutes", [60, 70])
def test_sizes_are_those_of_the_instance(name, minutes):
    projection = project(case(name), minutes)
    assert projection.sizes == projection.instance().sizes
