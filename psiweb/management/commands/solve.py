import time
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from psiweb.management.files import Exit, FileCommand, add_time_limit, stop_on_interrupt
from psiweb.management.outcomes import EXITS, told
from psiweb.management.periodic import add_method, method_options
from psiweb.management.progress import progress_display
from solver.formats.documents import require_writable
from solver.formats.scenario import read_scenario
from solver.formats.timetable import read_timetable, write_timetable
from solver.model.demand import USUAL_DAY
from solver.model.errors import BadInputError
from solver.model.result import Engine, Options, Result
from solver.model.rollout import first_times, timetable_of
from solver.model.scenario import Scenario
from solver.model.timetable import Status, Train
from solver.text.calendar import some_of

_WRITING_PER_READING = 0.5


class Command(FileCommand):
    help = "Find the best timetable for a scenario. Ctrl-C writes the best one so far."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file")
        parser.add_argument("-o", "--output", required=True, metavar="TIMETABLE", help="the file to write")
        add_time_limit(parser)
        parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed gives another search")
        parser.add_argument(
            "--engine", choices=list(map(str, Engine)), default=Engine.SEARCH, help="cp-sat: CP-SAT alone"
        )
        add_method(parser)
        parser.add_argument(
            "--for", dest="goal", choices=["passengers"], help="least passenger minutes plus objective, by the demand"
        )
        parser.add_argument("--day", help=f"the weekday or date whose passengers count (default: {USUAL_DAY})")
        parser.add_argument("--first", action="store_true", help="stop at the first timetable")
        parser.add_argument("--stop-early", action="store_true", help="stop once more time is unlikely to help")
        parser.add_argument("--start-from", metavar="TIMETABLE", help="an earlier timetable to search on from")
        parser.add_argument("--close-to", metavar="TIMETABLE", help="move the trains of this timetable least")
        parser.add_argument("--progress-log", metavar="FILE", help="write each step and figure as a line of JSON")

    def run(self, **options: Any) -> Exit:
        started = time.monotonic()
        method = method_options(options)
        if options["day"] is not None and options["goal"] is None:
            raise BadInputError.at("--day", "needs --for passengers")
        day = USUAL_DAY if options["day"] is None else options["day"]
        require_writable(options["output"], keep=(options["scenario"],))
        with (
            stop_on_interrupt() as stop,
            progress_display(options["time_limit"], options["progress_log"]) as on_progress,
        ):
            scenario = read_scenario(options["scenario"])
            if options["goal"] and scenario.calendar.find(day) is None:
                raise BadInputError.at("--day", scenario.calendar.why_not(day))
            start_from, close_to = (_read_trains(options[flag]) for flag in ("start_from", "close_to"))
            writing_s = (time.monotonic() - started) * _WRITING_PER_READING

            from solver.solve import solve  # Loading the engines takes a second, which bad input need not wait for.

            settings = Options(
                time_limit_s=max(options["time_limit"] - (time.monotonic() - started) - writing_s, 0),
                seed=options["seed"],
                engine=Engine(options["engine"]),
                first=options["first"],
                stop_early=options["stop_early"],
                start_from=first_times(scenario, start_from),
                close_to=close_to,
                for_passengers=options["goal"] is not None,
                day=day,
                **method,
            )
            result = solve(scenario, settings, on_progress, stop.is_set)
            write_timetable(options["output"], timetable_of(scenario, result))
        for line in _summary(scenario, result, time.monotonic() - started):
            self.stdout.write(line)
        return EXITS[result.status]


def _read_trains(path: str | None) -> tuple[Train, ...]:
    if path is None:
        return ()
    timetable = read_timetable(path)
    return timetable.trains or timetable.partial or ()


def _summary(scenario: Scenario, result: Result, elapsed_s: float) -> Iterator[str]:
    if result.objective is not None:
        excess = result.objective - result.floor
        figures = f"objective {result.objective:,.1f} min (excess {excess:,.1f}), bound {result.bound:,.1f}"
        trains = scenario.only(result.solution or ()).train_count
        yield f"{result.status}: {trains:,} trains, {figures}, in {elapsed_s:.1f} s"
        if result.passenger_minutes is not None:
            yield f"{result.passenger_minutes:,.1f} passenger minutes"
    elif result.status is Status.INFEASIBLE:
        yield f"{result.status}: no timetable exists"
    else:
        yield f"{result.status}: no timetable found in {elapsed_s:.1f} s, and none ruled out"
    yield from told(result.conflicts)
    if result.partial is not None:
        unplaced = ", ".join(some_of([run for run in scenario.runs if run not in result.partial]))
        yield f"\nThe file holds a partial timetable, without {unplaced}."
    yield from result.notes
