"""The timetable on show for a working copy, which operations start from and which follows a corrected network.

Corrected times are stored like those of a file, as a result of a new version. So every screen and download has them.
"""

from collections.abc import Collection

from services.drafts.draft import Draft, WorkingCopy
from services.scenarios.actions import current_version
from services.scenarios.parsing import ParsedScenario
from services.solves.actions import keep_given_times
from services.solves.models import Solve
from services.solves.selectors import last_timetable, plan_of, timetables_before
from solver.engine.provisional import provisional_timetable
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.text.message import phrase


def times_on_show(draft: Draft) -> Times:
    return _fitted(draft.scenario, _shown(draft))


def keep_corrected_times(draft: Draft, times: Times) -> None:
    """After the correction has been saved. A solve stays on show as long as its times hold."""
    if (shown := _shown(draft)) and (shown.source or times != plan_of(shown).times):
        _keep(draft, times, shown)


def take_back_corrected_times(draft: Draft, revision: int, scenario: ParsedScenario, runs: Collection[str]) -> None:
    """After the change that led to `revision` has been undone, which made the draft `scenario` and changed `runs`."""
    if not (shown := _shown(draft)) or not shown.source:
        return
    given = Solve.objects.filter(version__scenario=draft.row.pk, version__revision=revision).exclude(source="")
    corrected = given.order_by("pk").first()
    if corrected and (earlier := timetables_before(corrected).first()) and corrected.source == _source(earlier):
        _keep(draft, _fitted(scenario, shown) | _fitted(scenario, earlier).only(runs), shown)


def _shown(draft: Draft) -> Solve | None:
    return last_timetable(user=draft.user, scenario=draft.row) if isinstance(draft, WorkingCopy) else None


def _fitted(scenario: ParsedScenario, solve: Solve | None) -> Solution:
    if solve is None:
        return Solution.of(provisional_timetable(scenario).times)
    plan = plan_of(solve)
    # A run that has joined their bundle since is out with them.
    gave_way = Solution(dropped=scenario.whole_bundles(Solution.of(plan.times).dropped))
    fitted = provisional_timetable(scenario.without(gave_way.dropped), plan.scenario, plan.times)
    return Solution.of(fitted.times) | gave_way


def _keep(draft: Draft, times: Times, shown: Solve) -> None:
    assert isinstance(draft, WorkingCopy)
    version = current_version(user=draft.user, scenario=draft.row, message=phrase("Network corrected"))
    keep_given_times(user=draft.user, version=version, times=times, source=_source(shown))


def _source(solve: Solve) -> str:
    return solve.source or phrase("result {solve}", solve=solve.pk)
