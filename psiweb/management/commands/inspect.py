import json
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from psiweb.management.files import Exit, FileCommand
from psiweb.management.periodic import add_period, period_option
from solver.engine.dropping.slots import certain_slots
from solver.engine.events import Events
from solver.engine.periodic.day import survey_day
from solver.engine.periodic.period import choose_period
from solver.engine.periodic.report import period_report, period_report_lines
from solver.engine.propagate import Contradiction, Slots
from solver.formats.documents import Document
from solver.formats.scenario import read_scenario
from solver.formats.timetable import conflict_document
from solver.model.clock import format_clock
from solver.model.objective import floor
from solver.model.runs import stop_of_event


class Command(FileCommand):
    help = "Validate a scenario, and show its size and the slot of every event after propagation."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("scenario", help="a scenario file")
        add_period(parser, "also show classes, assumptions and the PESP's size (default: the file's period, if any)")
        parser.add_argument("--json", action="store_true", help="print JSON instead of a table")

    def run(self, **options: Any) -> Exit:
        period = period_option(options)
        scenario = read_scenario(options["scenario"])
        events, slots = certain_slots(scenario)
        report: Document = {
            "name": scenario.name,
            "nodes": len(scenario.nodes),
            "runs": len(scenario.runs),
            "trains": scenario.train_count,
            "floor": round(floor(scenario), 4),
        }
        if isinstance(slots, Contradiction):
            from solver.diagnose.contradictions import conflict_of_contradiction

            report |= {"slots": None, "conflict": conflict_document(conflict_of_contradiction(events, slots))}
        else:
            report["slots"] = _slots_by_stop(events, slots)
            if hopeless := [run for run in scenario.runs if run not in events.run_index]:
                report["always_dropped"] = hopeless
            if period or scenario.period_s:
                day = survey_day(events, slots)
                report |= period_report(day, choose_period(day, period))
        self.stdout.write(json.dumps(report) if options["json"] else "\n".join(_as_text(events, report)))
        return Exit.DOES_NOT_FIT if isinstance(slots, Contradiction) else Exit.DONE


def _slots_by_stop(events: Events, slots: Slots) -> dict[str, list[Document]]:
    earliest, latest = events.by_run(slots.earliest), events.by_run(slots.latest)
    stops: dict[str, list[Document]] = {run.id: [{} for _ in run.stops] for run in events.runs}
    for run_id, of_run in stops.items():
        for event, slot in enumerate(zip(earliest[run_id], latest[run_id], strict=True)):
            of_run[stop_of_event(event)]["arrival" if event % 2 else "departure"] = list(map(format_clock, slot))
    return stops


def _as_text(events: Events, report: Document) -> Iterator[str]:
    yield "{name}: {nodes:,} nodes, {runs:,} runs, {trains:,} trains, floor {floor:,.1f} min".format(**report)
    if report["slots"] is None:
        yield from report["conflict"]["reasons"]
        return
    width = max((len(node.name) for node in events.scenario.nodes.values()), default=0)
    for run in events.runs:
        yield f"\n{run.id:{width + 2}}  {'arrival':17}  departure"
        for stop, slot in zip(run.stops, report["slots"][run.id], strict=True):
            arrival, departure = ("–".join(slot.get(key, ())) for key in ("arrival", "departure"))
            yield f"  {events.scenario.nodes[stop.node].name:{width}}  {arrival:17}  {departure}".rstrip()
    if "always_dropped" in report:
        yield f"\nAlways dropped, since their slots leave them no times: {', '.join(report['always_dropped'])}"
    if "period" in report:
        yield from period_report_lines(report)
