import time
from argparse import ArgumentParser
from collections import Counter
from typing import Any

from psiweb.management.files import Exit, FileCommand, add_time_limit, stop_on_interrupt
from solver.check import verify
from solver.formats.documents import encode_json, read_json, require_writable, write_bytes
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import read_timetable, write_timetable
from solver.model.clock import short_clock
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.model.rollout import first_times, timetable_of
from solver.model.rules import Rule
from solver.model.solution import Solution
from solver.text.works import TREATMENTS

_MOST_VIOLATIONS = 20


class Command(FileCommand):
    help = "Retime, cut short or cancel the trains that the closures hit, on their days alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file with closures or possessions")
        parser.add_argument("base", metavar="timetable", help="a timetable that holds but for the closures")
        parser.add_argument("-o", "--output", required=True, metavar="SCENARIO2", help="the scenario to write")
        parser.add_argument("--timetable", required=True, metavar="OUT", help="its timetable, to write")
        add_time_limit(parser)
        parser.add_argument("--divert", action="store_true", help="also divert trains over other lines")
        parser.add_argument("--buses", action="store_true", help="add replacement buses, with stops of their own")

    def run(self, **options: Any) -> Exit:
        started, inputs = time.monotonic(), (options["scenario"], options["base"])
        require_writable(options["output"], keep=inputs)
        require_writable(options["timetable"], keep=(*inputs, options["output"]))
        with stop_on_interrupt() as stop:
            document = read_json(options["scenario"])
            scenario, timetable = parse_scenario(document), read_timetable(options["base"])
            if timetable.trains is None:
                raise BadInputError.at(
                    options["base"], "holds no trains; solve the scenario without its closures first"
                )
            broken = [
                one for one in verify(scenario, timetable).violations if not one.closure and one.rule is not Rule.CLAIM
            ]
            if broken:
                self.stdout.write("The timetable breaks rules that have nothing to do with the closures:")
                self.stdout.write("\n".join(f"  {one}" for one in broken[:_MOST_VIOLATIONS]))
                return Exit.DOES_NOT_FIT

            from solver.works.planner import plan_works  # Bad input need not wait for the engines to load.

            platforms = {train.key: train.platforms for train in timetable.trains if any(train.platforms)}
            base = Solution(dict(first_times(scenario, timetable.trains)), platforms, frozenset(timetable.dropped))
            limit = Options(time_limit_s=max(options["time_limit"] - 2 * (time.monotonic() - started), 0))
            kinds = {"diversions": options["divert"], "buses": options["buses"]}
            works = plan_works(document, base, scenario.possessions, limit, stop.is_set, **kinds)
            write_bytes(options["output"], encode_json(works.document))
            write_timetable(options["timetable"], timetable_of(works.scenario, works.result))
        changes = [change for change in works.changes if change.is_change]
        counts = Counter(TREATMENTS[change.treatment] for change in changes)
        self.stdout.write(", ".join(f"{name}: {count}" for name, count in counts.items()) or "No train has to change.")
        for one in changes:
            train = f"{one.run} {one.number or short_clock(one.departure_s)}"
            self.stdout.write(f"  {train}, {one.days.describe()}: {' '.join(one.details)}")
        if works.ran_out_of_time:
            self.stdout.write("Time ran out. With more, fewer trains may have to change.")
        return Exit.DONE
