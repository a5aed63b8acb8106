"""The rule that agreed paths keep, as assertions that any test can make after any step."""

from services.offers.models import PathRequest
from services.scenarios.parsing import parsed, parsed_version
from services.solves.models import Solve
from services.solves.selectors import timetable_view
from solver.check import check
from solver.model.rollout import roll_out


def assert_agreed_paths_are_kept(scenario, observer):
    """Each published timetable has every agreed train and no other of a request, and breaks no rule.

    One may lack a path that was agreed after it was published only if it says so. Trains are told by their operator,
    not by the product's marks, so the planners' own runs must not have the operator of a request.
    """
    requests = list(PathRequest.objects.filter(scenario=scenario, taken_revision__gt=0))
    operators = {request.operator for request in requests}
    agreed = {request: _offered_trains(request) for request in requests if request.state == "agreed"}
    for solve in Solve.objects.filter(version__scenario=scenario, published_at__isnull=False):
        view = timetable_view(user=observer, solve=solve)
        shown = [train for train in _trains(view.scenario, view.solution) if train[0] in operators]
        lacking = [request for request, trains in agreed.items() if not set(trains) <= set(shown)]
        assert sorted(shown) == sorted(train for one in agreed if one not in lacking for train in agreed[one])
        assert view.lacks_agreed_path == bool(lacking)
        assert all(request.steps.last().created_at > solve.published_at for request in lacking)
        assert solve.source or check(view.scenario, roll_out(view.scenario, view.solution)).violations == ()
    scenario.refresh_from_db()
    in_play = {one.operator for one in requests if one.state not in ("rejected", "withdrawn")}
    assert not {run.operator for run in parsed(scenario.document).runs.values()} & (operators - in_play)


def _offered_trains(request):
    return _trains(parsed_version(request.offer.solve.version), request.offer.solution)


def _trains(scenario, times):
    return [
        (run.operator or "", run.way, run.days(train.repetition), tuple(train.event_times()))
        for train in roll_out(scenario, times)
        for run in [scenario.runs[train.run]]
    ]
