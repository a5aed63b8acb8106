from argparse import ArgumentParser
from typing import Any

from psiweb.management.files import Exit, FileCommand
from solver.check import verify
from solver.formats.scenario import read_scenario
from solver.formats.timetable import read_timetable


class Command(FileCommand):
    help = "List every rule of a scenario that a timetable breaks."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file")
        parser.add_argument("timetable", help="a timetable file")

    def run(self, **options: Any) -> Exit:
        scenario, timetable = read_scenario(options["scenario"]), read_timetable(options["timetable"])
        verdict = verify(scenario, timetable)
        for violation in verdict.violations:
            self.stdout.write(violation.message)
        counts = f"trains: {len(timetable.trains or ()):,}, violations: {len(verdict.violations):,}"
        self.stdout.write(f"{counts}, objective: {verdict.objective:,.2f} min")
        return Exit.DOES_NOT_FIT if verdict.violations else Exit.DONE
