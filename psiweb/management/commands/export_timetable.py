from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from psiweb.management.dates import iso_date
from psiweb.management.files import Exit, FileCommand
from solver.formats.documents import require_writable, write_bytes
from solver.formats.exports import FORMATS, PAPERS, PDF_PARTS, TABLES, TIMES, ExportOptions, export
from solver.formats.scenario import read_scenario
from solver.formats.timetable import read_timetable
from solver.model.errors import BadInputError
from solver.text.dropping import dropping_notes
from solver.text.languages import LANGUAGES

_OPTIONS = (
    *("day", "times", "line", "operator", "station", "tables", "paper", "language"),
    *("start_date", "end_date", "agency_url", "timezone", "blocks"),
)


class Command(FileCommand):
    help = "Write a timetable as CSV, xlsx, GTFS, Netzgrafik-Editor JSON or PDF."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", type=Path)
        parser.add_argument("timetable", type=Path)
        parser.add_argument("--format", choices=FORMATS, type=str.lower, required=True)
        parser.add_argument("-o", "--output", type=Path, required=True)
        parser.add_argument("--day", type=str.lower, metavar="mon…sun|DATE", help="default: the whole week or calendar")
        parser.add_argument(
            "--times",
            choices=TIMES,
            type=str.lower,
            default=TIMES[0],
            help="public: departures down, arrivals up to the minute",
        )
        parser.add_argument("--line", help="only this line")
        parser.add_argument("--operator", help="only this operator's trains")
        parser.add_argument("--station", metavar="NODE", help="only the trains at this node")
        parser.add_argument(
            "--via", metavar="NODE", action="append", default=[], help="twice or more: only this corridor"
        )
        parser.add_argument("--corridor", metavar="NAME", help="only this saved corridor")
        parser.add_argument("--tables", choices=TABLES, type=str.lower, default=TABLES[0], help="for PDF and xlsx")
        parser.add_argument("--paper", choices=PAPERS, type=str.lower, default=PAPERS[0], help="for PDF and xlsx")
        parser.add_argument("--language", choices=LANGUAGES, type=str.lower, default="en", help="for PDF and xlsx")
        parser.add_argument("--part", choices=PDF_PARTS, action="append", default=[], help="only this part of the PDF")
        parser.add_argument("--regular", action="store_true", help="for Netzgrafik: only the regular pattern")
        gtfs = parser.add_argument_group("GTFS")
        gtfs.add_argument("--start-date", type=iso_date, metavar="YYYY-MM-DD", help="the calendar's first day")
        gtfs.add_argument("--end-date", type=iso_date, metavar="YYYY-MM-DD", help="its last day")
        gtfs.add_argument("--agency-url", metavar="URL")
        gtfs.add_argument("--timezone", metavar="IANA", help="default: the scenario's")
        gtfs.add_argument("--blocks", action="store_true", help="give each vehicle's trips a block_id")

    def run(self, **options: Any) -> Exit:
        require_writable(options["output"], keep=(options["scenario"], options["timetable"]))
        scenario, timetable = read_scenario(options["scenario"]), read_timetable(options["timetable"])
        if timetable.trains is None:
            cause = f"it holds no trains to export: its status is {timetable.status or 'not given'}"
            raise BadInputError.at(str(options["timetable"]), cause)
        choice = ExportOptions(
            caption=f"{scenario.name} · {options['timetable'].name}",
            parts=tuple(options["part"]),
            corridor=options["corridor"],
            via=tuple(options["via"]),
            regular=options["regular"],
            **{key: options[key] for key in _OPTIONS},
        )
        written = export(scenario, timetable.trains, options["format"], choice)
        write_bytes(options["output"], written.content)
        for note in (*written.notes, *dropping_notes(scenario, timetable.dropped)):
            self.stderr.write(note, style_func=str)
        return Exit.DONE
