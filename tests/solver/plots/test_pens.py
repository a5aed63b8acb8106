from solver.plots.pens import pen_of, stated_color
from tests.solver.plots.railways import railway

WAYS = [a + b for a in "ABCDE" for b in "ABCDE" if a != b]


def runs_with(*keys):
    ways = WAYS[: len(keys)]
    return list(railway(*ways, runs=dict(zip(ways, keys, strict=True))).runs.values())


def colors(*keys):
    return [pen_of(run).color for run in runs_with(*keys)]


def test_each_line_of_a_category_has_one_colour_of_its_own():
    *each, again = colors(*({"line": f"S{n}", "category": "S"} for n in (*range(1, 20), 1)))
    assert (len(set(each)), again) == (19, each[0])


def test_a_line_keeps_its_colour_when_another_goes():
    lines = [{"line": f"S{n}", "category": "S"} for n in (1, 2, 3)]
    assert colors(*lines[1:]) == colors(*lines)[1:]


def test_a_stated_colour_stays_unless_it_is_the_whole_categorys():
    red = [{"line": f"IC {n}", "category": "IC", "color": "#ff0000"} for n in (1, 2)]
    assert len(set(colors(*red))) == 2
    assert {stated_color(run) for run in runs_with(*red)} == {"#ff0000"}
    assert colors(*red, {"line": "IC 3", "category": "IC"})[:2] == ["#ff0000", "#ff0000"]
