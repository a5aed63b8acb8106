from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from psiweb.management.dates import iso_date
from psiweb.management.files import Exit, FileCommand
from solver.formats.documents import Document, encode_json, require_writable, write_bytes
from solver.formats.exports import export_scenario
from solver.formats.imports import MODES, Imported, ImportOptions, Survey, import_file, survey
from solver.formats.perimeter import PERIMETER_LISTS
from solver.formats.reading import TABLE_CHOICES
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.formats.timetable import write_timetable
from solver.model.errors import BadInputError
from solver.model.timetable import Timetable

_HELP = {
    "first_date": "take every train from this date on, with a calendar",
    "last_date": "and until this date; by default the feed's last",
    "layout": "whether a column is a train, a row is a train, or a row is a call",
    "clock": "24 hours, or 12 hours with the first train before (am) or after noon (pm)",
    "night": "the day to which trains after midnight at a table's end belong",
    "pattern": "whether 'then hourly' repeats the last train, or all of the last hour",
    "roles": f"what a row or column holds, such as B=km or 3=days; may be repeated. Roles: {', '.join(TableRole)}",
    "border": "the stations at which the study ends, with commas between; what lies between and inside them is kept",
    "include": "further stations to keep",
    "exclude": "stations to leave out",
    "meanings": "what a mark or word means, such as a=Mon-Fri, p=pass, x=request or Schooldays=ignore; may be repeated",
}


class Command(FileCommand):
    help = "Make a scenario from GTFS, Netzgrafik-Editor JSON, a spreadsheet or a scenario file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a file or a GTFS folder; the format is told by content")
        parser.add_argument("-o", "--output", type=Path, required=True, help="the scenario: JSON, or .xlsx or .csv")
        parser.add_argument("--timetable", type=Path, metavar="OUT", help="also write the times as the file gave them")
        parser.add_argument("--date", type=iso_date, metavar="YYYY-MM-DD", help="default: an ordinary Wednesday")
        for flag, name in (("--from", "first_date"), ("--to", "last_date")):
            parser.add_argument(flag, dest=name, type=iso_date, metavar="YYYY-MM-DD", help=_HELP[name])
        parser.add_argument("--all-dates", action="store_true", help="every train of the feed's year, with a calendar")
        parser.add_argument("--symmetry", action="store_true", help="keep a Netzgrafik's symmetry")
        parser.add_argument("--platforms", action="store_true", help="keep a feed's or a table's platforms")
        parser.add_argument(
            "--modes",
            "--mode",
            action="append",
            default=[],
            help=f"of {', '.join(MODES)}, with commas between (default: rail,metro,tram)",
        )
        parser.add_argument("--agency", action="append", default=[], help="only this agency; may be repeated")
        parser.add_argument("--line", action="append", default=[], help="only this line; may be repeated")
        parser.add_argument(
            "--window",
            type=float,
            default=ImportOptions.window,
            metavar="MIN",
            help="how far a time may move either way (default: %(default)s)",
        )
        parser.add_argument("--wanted", action="store_true", help="make the file's own times the wanted times")
        parser.add_argument("--report", type=Path, metavar="OUT", help="write the report in full, as JSON")
        study = parser.add_argument_group("the stations and the track of the study")
        for name in PERIMETER_LISTS:
            study.add_argument(f"--{name}", action="append", default=[], metavar="STATIONS", help=_HELP[name])
        study.add_argument("--network", type=Path, metavar="FILE", help="lay the trains on this scenario's network")
        study.add_argument(
            "--match",
            action="append",
            default=[],
            metavar="STATION=NODE",
            help="match a station of the file to one of the network, or with STATION= to none; may be repeated",
        )
        table = parser.add_argument_group("how to read a table, where it cannot be told")
        for name, values in TABLE_CHOICES.items():
            table.add_argument(f"--{name}", choices=[str(value) for value in values], default="", help=_HELP[name])
        table.add_argument("--role", action="append", default=[], metavar="PLACE=ROLE", help=_HELP["roles"])
        table.add_argument("--meaning", action="append", default=[], metavar="TEXT=MEANING", help=_HELP["meanings"])
        table.add_argument("--show-roles", action="store_true", help="print the role of each row and column")

    def run(self, **options: Any) -> Exit:
        outputs = [options[key] for key in ("output", "timetable", "report") if options[key]]
        for path in outputs:
            require_writable(path, keep=tuple(filter(None, (options["file"], options["network"]))))
            if sum(path.resolve() == other.resolve() for other in outputs) > 1 and not path.is_char_device():
                raise BadInputError.at(str(path), "is named for two outputs; give each its own file")
        choice = ImportOptions(
            modes=tuple(mode for modes in options["modes"] for mode in modes.split(",")),
            agencies=tuple(options["agency"]),
            lines=tuple(options["line"]),
            window=options["window"],
            wanted=options["wanted"],
            roles=tuple(options["role"]),
            meanings=tuple(options["meaning"]),
            matches=tuple(options["match"]),
            border=tuple(options["border"]),
            include=tuple(options["include"]),
            exclude=tuple(options["exclude"]),
            **{
                name: options[name]
                for name in ("date", "first_date", "last_date", "all_dates", "platforms", "symmetry", *TABLE_CHOICES)
            },
        )
        if options["show_roles"]:
            self._show_roles(survey(options["file"], choice))
        imported = import_file(options["file"], choice, network=options["network"] and _network_in(options["network"]))
        self._write(imported, options["output"], options["timetable"], options["report"])
        scenario = imported.scenario
        self.stdout.write(
            f"{scenario.name}: {scenario.train_count:,} trains in {len(scenario.runs):,} runs, "
            f"{len(scenario.nodes):,} nodes, {len(scenario.sections):,} sections, {len(scenario.links):,} links"
        )
        for note in imported.report:
            self.stdout.write(str(note))
        return Exit.DONE

    def _show_roles(self, found: Survey) -> None:
        for number, table in enumerate(found.tables, 1):
            self.stdout.write(f"Table {number}: {table['layout'] or 'no times'}")
            for strips in (table["rows"], table["columns"]):
                self.stdout.write("  " + "  ".join(f"{strip['address']}={strip['role']}" for strip in strips))

    def _write(self, imported: Imported, output: Path, timetable: Path | None, report: Path | None) -> None:
        suffix = output.suffix.lower().removeprefix(".")
        spreadsheet = suffix in ("xlsx", "csv")
        write_bytes(
            output,
            export_scenario(imported.document, suffix).content if spreadsheet else encode_json(imported.document),
        )
        if timetable and imported.trains is None:
            self.stderr.write(f"{timetable} was not written: a {imported.kind} holds no times of its own.")
        elif timetable:
            write_timetable(timetable, Timetable(trains=imported.trains))
        if report:
            write_bytes(report, encode_json({"notes": [note._asdict() for note in imported.report]}))


def _network_in(path: Path) -> Document:
    """Any file that can be imported will do, such as a scenario or a network from the library."""
    try:
        return import_file(path).document
    except BadInputError as error:
        raise BadInputError(replace(fault, place=f"--network, {fault.place}") for fault in error.faults) from error
