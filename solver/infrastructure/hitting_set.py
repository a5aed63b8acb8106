"""The cheapest set of measures that has one of each of some lists."""

from collections.abc import Collection, Iterable, Mapping

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solver.engine.cpsat.runner import LINEAR, run_cp_sat
from solver.engine.monitor import Monitor, TimeIsUp

Ids = frozenset[str]

_FINEST_COST = 10**6
_LARGEST_SUM = 2**50


def cheapest_hitting_set(
    costs: Mapping[str, float], lists: Collection[Ids], not_all_of: Iterable[Ids], monitor: Monitor
) -> Ids | None:
    """None if there is no such set. Of equally cheap ones, it has the fewest measures."""
    model = CpModel()
    listed = Ids().union(*lists)
    is_built = {id_: model.new_bool_var("") for id_ in costs if id_ in listed}
    for ids in lists:
        model.add_bool_or([is_built[id_] for id_ in sorted(ids)])
    for ids in filter(listed.issuperset, not_all_of):
        model.add_bool_or([~is_built[id_] for id_ in sorted(ids)])
    room = len(is_built) + 1
    scale = min(_FINEST_COST, _LARGEST_SUM / room / (sum(costs[id_] for id_ in is_built) + 1))
    weights = [round(costs[id_] * scale) * room + 1 for id_ in is_built]
    model.minimize(LinearExpr.weighted_sum(list(is_built.values()), weights))
    answer = run_cp_sat(model, LINEAR, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
    if not answer.is_proven:
        raise TimeIsUp
    chosen = answer.solution
    return None if chosen is None else Ids(id_ for id_, variable in is_built.items() if chosen[variable.index])
