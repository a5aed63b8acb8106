import json
import time
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from psiweb.management.files import Exit, FileCommand, add_time_limit, stop_on_interrupt
from psiweb.management.outcomes import EXITS, told
from psiweb.management.progress import status_line
from solver.formats.documents import Document, encode_json, read_json, require_writable, write_bytes
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import conflict_document, write_timetable
from solver.infrastructure.result import Infrastructure, Scheme
from solver.model import limits
from solver.model.measures import MeasureKind
from solver.model.objective import floor
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.timetable import Status, Timetable
from solver.text.words import plain

_WRITING_PER_READING = 4
_SHARE_FOR_PROPOSING = 0.3
_RUNS_NAMED = 6


class Command(FileCommand):
    help = "Build the cheapest of a scenario's measures that give a timetable."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file with measures")
        parser.add_argument("-o", "--output", required=True, metavar="SCENARIO2", help="the file to write")
        add_time_limit(parser)
        parser.add_argument("--json", action="store_true", help="print JSON instead of sentences")
        parser.add_argument("--timetable", metavar="OUT", help="also write a timetable for SCENARIO2")
        parser.add_argument("--sets", type=_count, default=1, metavar="N", help="list the N cheapest different sets")
        parser.add_argument(
            "--propose",
            type=_unit_cost,
            nargs="+",
            metavar="KIND=COST",
            help=f"add measures where it is tight, at these unit costs; the kinds are {', '.join(MeasureKind)}",
        )
        parser.add_argument("--seed", type=int, default=0)

    def run(self, **options: Any) -> Exit:
        started = time.monotonic()
        require_writable(options["output"], keep=(options["scenario"],))
        if options["timetable"]:
            require_writable(options["timetable"], keep=(options["scenario"], options["output"]))
        with stop_on_interrupt() as stop, status_line(options["time_limit"]) as show:
            document = read_json(options["scenario"])
            scenario = parse_scenario(document)
            until = started + options["time_limit"] - (time.monotonic() - started) * _WRITING_PER_READING

            # Bad input need not wait for the engines to load.
            from solver.infrastructure.building import built
            from solver.infrastructure.candidates import propose, with_candidates
            from solver.infrastructure.search import find_infrastructure

            def within(share: float) -> Options:
                return Options(time_limit_s=share * max(until - time.monotonic(), 0), seed=options["seed"])

            if options["propose"]:
                show("Proposing measures")
                proposed = propose(scenario, dict(options["propose"]), within(_SHARE_FOR_PROPOSING), stop.is_set)
                scenario = parse_scenario(document := with_candidates(document, proposed))
            show("Trying all measures")
            found = find_infrastructure(
                scenario,
                within(1),
                count=options["sets"],
                on_progress=lambda best: show(f"Cost {plain(best.cost)}, bound {plain(best.bound)}"),
                should_stop=stop.is_set,
            )
            if found.schemes:
                ordinary = {key: value for key, value in built(document, found.built).items() if key != "measures"}
                write_bytes(options["output"], encode_json(ordinary))
                if options["timetable"]:
                    write_timetable(options["timetable"], _timetable(scenario, found.schemes[0]))
        lines = (
            [json.dumps(_report(found))] if options["json"] else [*_summary(scenario, found), *told(found.conflicts)]
        )
        self.stdout.write("\n".join(lines))
        return EXITS[found.status]


def _count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 100):
        raise ArgumentTypeError(f"must be a whole number from 1 to 100, not '{text}'")
    return int(text)


def _unit_cost(text: str) -> tuple[MeasureKind, float]:
    kind, _, cost = text.partition("=")
    with suppress(ValueError):
        if 0 <= float(cost) <= limits.NUMBER:
            return MeasureKind(kind), float(cost)
    raise ArgumentTypeError(f"must be a kind and its cost, such as loop=12, not '{text}'")


def _timetable(scenario: Scenario, scheme: Scheme) -> Timetable:
    trains, bound = roll_out(scenario, scheme.solution), min(round(floor(scenario), 4), scheme.objective)
    return Timetable(trains=trains, status=Status.FEASIBLE, objective=scheme.objective, bound=bound)


def _report(found: Infrastructure) -> Document:
    def of_scheme(scheme: Scheme) -> Document:
        needs = {need.measure: [{"run": run, "repetition": n} for run, n in need.trains] for need in scheme.needs}
        return {"cost": scheme.cost, "built": scheme.built, "proven": scheme.is_proven, "needed_by": needs}

    return {
        "status": str(found.status),
        "cost": found.cost,
        "bound": found.bound,
        "built": found.built,
        "sets": list(map(of_scheme, found.schemes)),
        "conflicts": list(map(conflict_document, found.conflicts)),
    }


def _summary(scenario: Scenario, found: Infrastructure) -> Iterator[str]:
    if found.status is Status.INFEASIBLE and not scenario.measures:
        yield "There is no timetable, and the scenario lists no measures. --propose adds some."
    elif found.status is Status.INFEASIBLE:
        yield "There is no timetable, even with all measures."
    elif found.status is Status.UNKNOWN:
        yield "No timetable was found in the time, even with all measures, and none was ruled out."
    elif not found.built:
        yield "The scenario has a timetable as it is: nothing needs building."
    elif found.status is Status.OPTIMAL:
        yield f"Cost {plain(found.cost)}, which is the least."
    else:
        yield f"Cost {plain(found.cost)}. A cheaper set may exist, but none under {plain(found.bound)}."
    measures = {measure.id: measure for measure in scenario.measures}
    for rank, scheme in enumerate(found.schemes, 1):
        if rank > 1:
            yield f"\nSet {rank}: cost {plain(scheme.cost)}{'' if scheme.is_proven else ', not proven to be the next'}."
        for need in scheme.needs:
            measure, runs = measures[need.measure], list(dict.fromkeys(run for run, _ in need.trains))
            named = ", ".join(runs[:_RUNS_NAMED]) + ", …" * (len(runs) > _RUNS_NAMED)
            yield f"  {measure.name} ({plain(measure.cost)}), for {len(need.trains):,} of the trains of {named}"
