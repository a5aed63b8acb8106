import json
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from psiweb.management.files import Exit, FileCommand, add_time_limit, stop_on_interrupt
from psiweb.management.outcomes import EXITS, told
from solver.formats.documents import Document, encode_json, read_json, require_writable, write_bytes
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import conflict_document
from solver.model.clock import to_minutes
from solver.model.result import Options
from solver.model.timetable import Status
from solver.remedies.widenings import change_document, widened_document

_CHECKING_PER_READING = 3


class Command(FileCommand):
    help = "Widen slots and the maxima of trips, dwells and links, by the fewest minutes that give a timetable."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file")
        parser.add_argument("-o", "--output", required=True, metavar="SCENARIO2", help="the file to write")
        add_time_limit(parser)
        parser.add_argument("--json", action="store_true", help="print JSON instead of sentences")

    def run(self, **options: Any) -> Exit:
        started = time.monotonic()
        require_writable(options["output"], keep=(options["scenario"],))
        with stop_on_interrupt() as stop:
            document = read_json(options["scenario"])
            scenario = parse_scenario(document)
            checking_s = (time.monotonic() - started) * _CHECKING_PER_READING

            from solver.remedies.repair import repair  # Bad input need not wait for the engines to load.

            left_s = max(options["time_limit"] - (time.monotonic() - started) - checking_s, 0)
            found = repair(scenario, Options(time_limit_s=left_s), stop.is_set)
            if found.times is not None:
                write_bytes(options["output"], encode_json(widened_document(document, found.widenings)))
        report: Document = {
            "status": str(found.status),
            "minutes": None if found.times is None else to_minutes(found.added_s),
            "bound": None if found.status is Status.INFEASIBLE else to_minutes(found.least_s),
            "changes": [change_document(scenario, widening) for widening in found.widenings],
            "conflicts": list(map(conflict_document, found.conflicts)),
        }
        lines = [json.dumps(report)] if options["json"] else [*_summary(report), *told(found.conflicts)]
        self.stdout.write("\n".join(lines))
        return EXITS[found.status]


def _summary(report: Document) -> Iterator[str]:
    if report["status"] == Status.INFEASIBLE:
        yield "No widening gives a timetable. Safety rules, least times and pinned runs are never touched."
    elif report["status"] == Status.UNKNOWN:
        yield "No repair was found in the time, and none was ruled out."
    elif not report["changes"]:
        yield "The scenario has a timetable as it is: 0 min."
    elif report["status"] == Status.OPTIMAL:
        yield f"Widened by {report['minutes']} min, which is the least."
    else:
        yield f"Widened by {report['minutes']} min. A smaller widening may exist, but none under {report['bound']} min."
    yield from (f"  {change['text']}" for change in report["changes"])
