"""A rule is declared once: what follows from a table's declaration, and what happens where it is not handled."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pytest

from solver.diagnose import holders
from solver.diagnose.explain import plain_clashes
from solver.diagnose.near_miss import nearest_miss
from solver.engine.columns import Ints, ints
from solver.engine.cpsat.engine import solve_by_cp_sat
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import QUICK, run_cp_sat
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.periodic.day import survey_day
from solver.engine.periodic.model import build_periodic_model
from solver.engine.periodic.projection import Projection
from solver.engine.projection.encounters import without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import (
    ColumnKind,
    EitherOr,
    EventColumn,
    Precedences,
    Table,
    TimeColumn,
    UnknownTableError,
)
from solver.engine.propagate import Slots, propagate
from solver.engine.search.fuse import fuse
from solver.engine.search.layout import lay_out
from solver.engine.search.parts import independent_parts
from solver.engine.search.relaxations import without_choices
from solver.engine.search.retime import retime
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.result import Formulation, Options
from solver.model.rules import ELEMENTS, Rule
from solver.model.runs import stop_of_event
from solver.text.rules import WORDINGS
from tests.solver.tiny import station_scenario, symmetric_scenario, tiny_scenario

SEVEN = 7 * 3600


@dataclass(frozen=True, eq=False, kw_only=True)
class KeptApart(EitherOr):
    """A rule that no engine has heard of: two events lie at least `margin` apart, in either order."""

    one: EventColumn
    other: EventColumn
    margin: TimeColumn

    def precedences(self, *, first):
        ends = (self.one, self.other) if first else (self.other, self.one)
        return Precedences(*ends, self.margin, np.arange(len(self)))

    def margins(self, *, first):
        return self.margin


@dataclass(frozen=True, eq=False, kw_only=True)
class OfNoKnownShape(Table):
    one: EventColumn
    other: EventColumn


@dataclass(frozen=True, kw_only=True)
class Extended(Problem):
    extra: Table


def three_lines():
    """X, Y and Z each have a line to themselves, and want to leave at 07:00. They may leave up to 4 min later."""
    start = {"departure": ["07:00", "07:04"], "wanted": {"departure": "07:00"}}
    runs = [{"id": name, "stops": [{"node": f"{name}1"} | start, {"node": f"{name}2", "trip": 10}]} for name in "XYZ"]
    nodes = [{"id": f"{name}{end}"} for name in "XYZ" for end in (1, 2)]
    sections = [{"id": name, "a": f"{name}1", "b": f"{name}2", "headway": 2} for name in "XYZ"]
    events = number_events(
        parse_scenario({"format": FORMAT, "name": "Three", "nodes": nodes, "sections": sections, "runs": runs})
    )
    return events, in_seconds(events, propagate(events), without_loop)


def extended(problem, table):
    return Extended(**{field.name: getattr(problem, field.name) for field in fields(problem)}, extra=table)


def y_and_z_apart(margin_s):
    events, problem = three_lines()
    return events, extended(problem, KeptApart.from_rows(("one", "other", "margin", "origin"), [(2, 4, margin_s, 0)]))


def leaving(*delays_s):
    return ints(SEVEN + delay_s + trip_s for delay_s in delays_s for trip_s in (0, 600))


def test_parts_neighbours_and_the_grid_follow_from_the_columns():
    _, problem = y_and_z_apart(90)
    assert independent_parts(problem).tolist() == [0, 1, 1]
    assert [column.tolist() for column in problem.only(ints([1, 2])).extra.columns(ColumnKind.EVENT)] == [[0], [2]]
    assert not problem.only(ints([0, 1])).extra
    assert (three_lines()[1].on_coarsest_grid().tick_s, problem.on_coarsest_grid().tick_s) == (120, 30)
    assert problem.on_coarsest_grid().extra.margin.tolist() == [3]
    assert not without_choices(problem).extra
    assert (problem.cost(leaving(0, 0, 90)), problem.without_costs().cost(leaving(0, 0, 90))) == (90, 0)


def test_a_new_either_or_is_solved_by_cp_sat_in_both_methods():
    events, problem = y_and_z_apart(90)
    outcome = solve_by_cp_sat(
        events, problem.with_settled_choices().on_coarsest_grid(), Options(workers=1), Monitor(Options())
    )
    assert (outcome.least_excess, abs(outcome.times["Y"][0] - outcome.times["Z"][0])) == (1.5, 90)

    day = replace(survey_day(events, propagate(events)), problem=problem)
    built = build_periodic_model(Projection(day, 3600), Formulation.CYCLES, lambda: None)
    assert run_cp_sat(built.model, QUICK, time_limit_s=60).bound * built.problem.cost_unit == pytest.approx(1.5)


def test_a_new_either_or_is_kept_in_retiming_and_fusing():
    _, problem = y_and_z_apart(90)
    assert retime(problem, leaving(60, 240, 60)).tolist() == leaving(0, 90, 0).tolist()
    # Y from the one and Z from the other would be cheapest, but would leave together.
    fused = fuse(problem, leaving(60, 0, 120), leaving(0, 180, 0), np.ones(3, bool))
    assert fused.tolist() == leaving(0, 0, 120).tolist()


def test_a_new_either_or_is_diagnosed():
    events, problem = y_and_z_apart(300)
    assert list(plain_clashes(events, problem.with_settled_choices())) == [("Y", "Z")]
    [shortfall] = nearest_miss(problem, Monitor(Options())).shortfalls
    assert (shortfall.margin_s, shortfall.missing_s) == (300, 60)


def test_the_compiled_search_refuses_a_new_either_or_until_it_is_laid_out():
    with pytest.raises(UnknownTableError, match="KeptApart"):
        lay_out(y_and_z_apart(90)[1])


USES = {
    "CP-SAT": lambda events, problem: build_model(problem),
    "periodic": lambda events, problem: build_periodic_model(
        Projection(replace(survey_day(events, propagate(events)), problem=problem), 3600),
        Formulation.NODES,
        lambda: None,
    ),
    "layout": lambda events, problem: lay_out(problem),
    "retiming": lambda events, problem: retime(problem, problem.earliest),
    "fusing": lambda events, problem: fuse(problem, problem.latest, problem.earliest, np.ones(3, bool)),
    "near miss": lambda events, problem: nearest_miss(problem, Monitor(Options())),
    "waits": lambda events, problem: [holders.precedences_with_margins(table) for table in problem.tables],
}


@pytest.mark.parametrize("use", USES)
def test_every_table_of_the_problem_is_handled_and_any_other_is_refused(use):
    events, problem = three_lines()
    USES[use](events, problem)
    with pytest.raises(UnknownTableError, match="OfNoKnownShape"):
        USES[use](events, extended(problem, OfNoKnownShape.from_rows(("one", "other", "origin"), [])))


def test_no_two_tables_have_one_type():
    """Code that reads `problem.stays` or `problem.links` would miss a second one. Add rows to the first instead."""
    types = [type(table) for table in three_lines()[1].tables]
    assert len(set(types)) == len(types)


def test_a_column_must_say_what_it_holds():
    @dataclass(frozen=True, eq=False, kw_only=True)
    class Careless(Table):
        event: Ints

    with pytest.raises(TypeError, match="event"):
        Careless.from_rows(("event", "origin"), [])


def is_at(events, event, element):
    """Whether the element is at the event's station, on the section that it leads onto, or names its run."""
    run, own = events.locate(event)
    section = run.stops[own // 2 + 1].section
    linked = [end.run for end in (getattr(element, "source", None), getattr(element, "target", None)) if end]
    linked += [getattr(element, "one", None)]
    ids = (run.id, run.stops[stop_of_event(own)].node, section)
    return getattr(element, "section", element.id) in ids or run.id in linked


def test_each_row_knows_its_rule_and_element_and_each_rule_has_words():
    seen = set()
    for events in map(
        number_events, (*map(tiny_scenario, range(60)), *map(station_scenario, range(20)), symmetric_scenario(0))
    ):
        if isinstance(slots := propagate(events), Slots):
            for table in in_seconds(events, slots, without_loop).tables:
                for event, (rule, element) in zip(
                    table.columns(ColumnKind.EVENT)[0], map(events.origin, table.origin), strict=True
                ):
                    assert is_at(events, event, element)
                    seen.add(rule)
    assert seen == set(ELEMENTS) - {Rule.NO_LOOP}
    assert set(WORDINGS) == set(ELEMENTS) - {Rule.WANTED_TIME}
