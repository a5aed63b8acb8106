"""Different ways out, each of which ends every clash of a scenario and is proven by a checked timetable."""

from collections.abc import Callable, Collection

from solver.analysis.plan import Plan
from solver.diagnose.explain import find_clashes
from solver.engine.monitor import Monitor
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.infrastructure.candidates import UnitCosts
from solver.model.result import Options, ShouldStop
from solver.remedies.closures import closed_days
from solver.remedies.cuts import differs_by_day
from solver.remedies.finder import RemedyFinder
from solver.remedies.pinning import is_untouchable
from solver.remedies.remedy import Remedy, RemedyKind

__all__ = ["MOST_REMEDIES", "USUAL_KINDS", "Remedy", "RemedyKind", "find_remedies"]

MOST_REMEDIES = 3
USUAL_KINDS = frozenset(RemedyKind) - {RemedyKind.CUT_SHORT, RemedyKind.BUILD, RemedyKind.AS_IT_IS}
_SHARES = {
    RemedyKind.GIVE_UP_CONNECTION: 0.2,
    RemedyKind.GIVE_UP_SYMMETRY: 0.2,
    RemedyKind.CANCEL_TRAIN: 0.2,
    RemedyKind.CUT_SHORT: 0.2,
    RemedyKind.BUILD: 0.3,
    RemedyKind.WIDEN: 0.75,
    RemedyKind.DROP_RUN: 1,
}
"""In this order, each of the time that is left."""


def find_remedies(
    document: Document,
    *,
    time_limit_s: float = 60,
    earlier: Plan | None = None,
    on_found: Callable[[Remedy], None] = lambda _: None,
    should_stop: ShouldStop | None = None,
    kinds: Collection[RemedyKind] = USUAL_KINDS,
    unit_costs: UnitCosts | None = None,
) -> list[Remedy]:
    """The best few, ranked. Their timetables stay close to `earlier`. `on_found` is given each as it comes.

    Building chooses among the scenario's measures and those that `unit_costs` can price. It is listed beside the best.
    """
    monitor = Monitor(Options(time_limit_s=time_limit_s), should_stop=should_stop)
    scenario = parse_scenario(document)
    diagnosis = find_clashes(scenario, monitor.share(0.3), earlier.times if earlier else None)
    closed = closed_days(scenario, diagnosis.clashes, monitor.share(0.1))
    finder = RemedyFinder(document, scenario, diagnosis, earlier, closed, unit_costs or {})
    found: list[Remedy] = []

    def keep(remedy: Remedy | None) -> None:
        if remedy and remedy.kind in kinds and all(remedy.document != other.document for other in found):
            found.append(remedy)
            on_found(remedy)

    if diagnosis.fits:
        keep(finder.as_it_is(monitor) if RemedyKind.AS_IT_IS in kinds else None)
        return found
    if any(is_untouchable(scenario, clash.runs) for clash in diagnosis.clashes):
        keep(finder.find(RemedyKind.BUILD, monitor) if RemedyKind.BUILD in kinds else None)
        return found
    if any(differs_by_day(scenario.only(clash.runs)) for clash in diagnosis.clashes):
        keep(finder.find(RemedyKind.DROP_RUN, monitor.share(0.1)))
    if not found:
        keep(finder.leave_out(monitor.share(0.05)))
    for kind, share in _SHARES.items():
        # Around a closure, trains are cut short by the works timetable, on its days alone.
        if kind in kinds and not (kind is RemedyKind.CUT_SHORT and closed.days):
            keep(finder.find(kind, monitor.share(share)))
    dropped = [run for remedy in found if remedy.kind is RemedyKind.DROP_RUN for run in remedy.runs]
    if dropped and len(found) < MOST_REMEDIES:
        keep(finder.find(RemedyKind.DROP_RUN, monitor, spare=dropped))
    ranked = enumerate(sorted(found, key=lambda remedy: remedy.harm))
    return [remedy for rank, remedy in ranked if rank < MOST_REMEDIES or remedy.kind is RemedyKind.BUILD]
