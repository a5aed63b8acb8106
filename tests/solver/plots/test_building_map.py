from itertools import combinations
from math import dist

from solver.analysis.construction import NEW_STATION, Construction, Improvement
from solver.formats.scenario import parse_scenario
from solver.plots.building import BADGE_RADIUS, building_map
from tests.solver.editing.trying import valley


def test_no_number_hides_another_where_many_sites_lie_close_together():
    built = [Construction(name=str(n), cost=1, improvements=(Improvement(NEW_STATION, "B"),)) for n in range(14)]
    badges = building_map(parse_scenario(valley()), built, 300, 200).badges
    assert min(dist(one.spot, other.spot) for one, other in combinations(badges, 2)) >= 2 * BADGE_RADIUS
