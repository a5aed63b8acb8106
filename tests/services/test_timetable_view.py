import pytest

from services.errors import NotFoundError
from services.solves.models import Result
from services.solves.selectors import timetable_view
from solver.check import check
from tests.conftest import member
from tests.two_operators import OBJECTIVE, SECRET, TIMES


def test_planner_sees_the_whole_day(planner, solved):
    view = timetable_view(user=planner, solve=solved)
    verdict = check(view.scenario, view.timetable.trains)
    assert (verdict.violations, verdict.objective) == ((), OBJECTIVE)


@pytest.mark.parametrize("role", ["operator", "observer", "outsider"])
def test_only_planners_see_what_is_not_published(request, solved, role):
    with pytest.raises(NotFoundError):
        timetable_view(user=request.getfixturevalue(role), solve=solved)


def test_observer_sees_whose_trains_they_are(observer, published):
    assert timetable_view(user=observer, solve=published).solution == TIMES


def test_operator_sees_where_a_rival_runs_and_nothing_else(operator, published):
    Result.objects.update(notes=[f"{SECRET} lapses"], conflicts=[{"runs": [SECRET]}])
    view = timetable_view(user=operator, solve=published)
    assert view.solution == {"S1": TIMES["S1"], "other-1": TIMES[f"{SECRET}-run"]}
    assert not any(trace in repr((view, view.timetable)) for trace in (SECRET, "#abc123", "987601"))
    assert check(view.scenario, view.timetable.trains).violations == ()


def test_operator_without_runs_sees_only_rivals(published):
    newcomer = member("operator", name="newcomer")
    assert list(timetable_view(user=newcomer, solve=published).scenario.runs) == ["other-1", "other-2"]
