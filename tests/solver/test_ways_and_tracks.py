from solver.model.station_tracks import assign_tracks
from solver.model.ways import shortest_way

STEPS = {"A": {"D": 9, "C": 2, "B": 3}, "B": {"D": 2}, "C": {"D": 3, "A": 2}, "D": {}}


def onward(node):
    return STEPS[node].items()


def test_of_two_shortest_ways_the_first_by_id_is_taken():
    assert shortest_way("A", "D", onward) == ("A", "B", "D")


def test_there_is_no_way_beyond_the_limit_or_against_the_steps():
    assert shortest_way("A", "D", onward, longest=5) == ("A", "B", "D")
    assert shortest_way("A", "D", onward, longest=4) is None
    assert shortest_way("D", "A", onward) is None


def test_a_train_takes_the_first_free_track_or_the_one_free_longest():
    stays = [(0, 10), (1, 5), (10, 12), (20, 21)]
    assert list(assign_tracks(stays)) == [0, 1, 0, 0]
    assert list(assign_tracks(stays, count=2)) == [0, 1, 1, 0]
    assert list(assign_tracks(stays, count=3)) == [0, 1, 2, 1]
