"""The remedy that takes nothing away: building."""

from typing import NamedTuple

from solver.diagnose.explain import Diagnosis
from solver.engine.monitor import Monitor
from solver.formats.documents import Document
from solver.infrastructure.building import built
from solver.infrastructure.candidates import UnitCosts, all_candidates, with_candidates, with_candidates_listed
from solver.infrastructure.search import search_measures
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text import remedies as words
from solver.text.calendar import some_of
from solver.text.words import plain


class Building(NamedTuple):
    title: str
    changes: list[str]
    effect: str
    runs: list[str]
    document: Document
    times: Times


def cheapest_building(
    document: Document, scenario: Scenario, unit_costs: UnitCosts, diagnosis: Diagnosis, monitor: Monitor
) -> Building | None:
    """Among the scenario's measures, and all on the way of the clashing runs that `unit_costs` can price."""
    clashing = [
        run for clash in diagnosis.clashes for run in clash.runs
    ] or scenario.runs.keys() - diagnosis.times.keys()
    candidates = all_candidates(scenario.only(clashing), unit_costs)
    listed = with_candidates_listed(scenario.without(scenario.optional_runs), candidates)
    if all(measure.ruled_out for measure in listed.measures):
        return None
    found, _ = search_measures(listed, Options(start_from=diagnosis.times), monitor, 1)
    if not found.built:
        return None
    scheme, measures = found.schemes[0], {measure.id: measure for measure in listed.measures}
    runs = {need.measure: list(dict.fromkeys(run for run, _ in need.trains)) for need in scheme.needs}
    used = (candidate for candidate in candidates if candidate.measure.id in scheme.built)
    return Building(
        title=words.BUILD(count=len(scheme.built), cost=plain(scheme.cost)),
        changes=[
            words.MEASURE_FOR(name=measures[id_].name, cost=plain(measures[id_].cost), runs=some_of(own))
            for id_, own in runs.items()
        ],
        effect=words.CHEAPEST() if scheme.is_proven else words.MAY_BE_CHEAPER(),
        runs=list(dict.fromkeys(run for own in runs.values() for run in own)),
        document=built(with_candidates(document, used), scheme.built),
        times=scheme.solution,
    )
