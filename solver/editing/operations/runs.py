"""New runs: from origin and destination, as a return, as a variant for later in the day, or as one extra train."""

from dataclasses import replace

from solver.editing import series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.chosen_days import ALWAYS, When, chosen_days
from solver.editing.clock_face import refresh_ties, retie
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.line import runs_of_line
from solver.editing.mirror import crossing_offset, mirrored_stops, symmetric_start
from solver.editing.perform import operation
from solver.editing.routing import Router, find_station
from solver.editing.slots import given_slots
from solver.editing.train_days import usual_days, write_same_days
from solver.editing.trains import busiest_first, pattern_of, planned_times, train_times
from solver.editing.typed import (
    Clock,
    Duration,
    Flag,
    Id,
    Ids,
    Number,
    Text,
    around,
    written_range,
    written_slot,
)
from solver.editing.vehicles import write_reckoned_trips, written_vehicle
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.text import edits as words
from solver.text.message import phrase

USUAL_LEEWAY_S = 180
_LIKE_ITS_LINE = ("passengers", "operator", "color", "length", "fleet", "vehicle", "supplement", "drop_cost", "bundle")


@operation
def add_run(
    editor: Editor,
    *,
    origin: Text,
    destination: Text,
    first: Clock,
    via: Ids | None = None,
    last: Clock | None = None,
    every: Duration | None = None,
    leeway: Duration = USUAL_LEEWAY_S,
    line: Text | None = None,
    category: Text | None = None,
    passengers: Flag | None = None,
    operator: Text | None = None,
    when: When = ALWAYS,
    with_return: Flag = False,
    vehicle: Text | None = None,
    reckon: Flag = False,
) -> None:
    """A run between two stations, with its route, stops and times filled in.

    With `reckon` it takes after its own line, and other trips allow for its vehicle and for where it stops.
    """
    named = [("origin", origin), *(("via", name) for name in via or ()), ("destination", destination)]
    stations = [find_station(editor.scenario, name.strip(), argument) for argument, name in named]
    own = busiest_first(runs_of_line(editor.scenario, line)) if line and reckon else []
    model = editor.get("runs", own[0].id) if own else {}
    category = category or model.get("category")
    router = Router(editor.scenario, category, passengers, line if reckon else None)
    stops = router.stops(stations, "destination")
    stops[0] |= {"departure": written_slot(around(first, leeway)), "wanted": {"departure": short_clock(first)}}
    if every and last is None:
        refuse("last", phrase("say when the last train leaves, or leave “every” empty for a single train"))
    run: Document = {"id": _name(editor, line, stations[0], stations[-1])}
    about: Document = {"line": line, "category": category, "passengers": passengers, "operator": operator}
    about["vehicle"] = vehicle and written_vehicle(editor.scenario, vehicle, "vehicle")
    about |= {key: model[key] for key in _LIKE_ITS_LINE if key in model and about.get(key) is None}
    for key, value in (about | chosen_days(editor, when).rule.written()).items():
        put(run, key, value)
    series.write_pattern(run, every, series.count_trains(first, last, every))
    editor.selected = editor.add("runs", run | {"stops": stops})["id"]
    if reckon or vehicle:
        write_reckoned_trips(editor, router, run["id"], range(1, len(stops)))
    way = [editor.scenario.nodes[stop["node"]].name for stop in stops]
    if with_return:
        network = {key: editor.document[key] for key in ("format", "name", "nodes", "sections")}
        network["calendar"] = editor.document.get("calendar")
        alone = parse_scenario(network | {"runs": [editor.get("runs", run["id"])]})
        _add_return(editor, alone, alone.runs[run["id"]], None)
    editor.hints.append(words.ROUTE(route=" – ".join(way)))


@operation
def add_return(editor: Editor, *, run: Id, first: Clock | None = None) -> None:
    """The run mirrored. Without `first` it is symmetric about the full hour, or as near as its crossings allow."""
    editor.selected = _add_return(editor, editor.scenario, editor.run(run), first)


@operation
def add_variant(
    editor: Editor,
    *,
    run: Id,
    first: Clock,
    last: Clock | None = None,
    every: Duration | None = None,
    slower: Number = 0,
    all_stops: Flag = False,
) -> None:
    """From `first` on, the run's trains and their links go to a new run. Its trips take `slower` percent longer."""
    old = editor.run(run)
    pattern = pattern_of(editor.scenario, old)
    if first <= pattern.first_s:
        refuse("first", phrase("must be after the first train, {first}", first=short_clock(pattern.first_s)))
    if not -50 <= slower <= 500:
        refuse("slower", phrase("must be from −50 to 500 percent"))
    step_s = old.every_s or every or 3600
    earlier = -((pattern.first_s - first) // step_s)
    start_s = pattern.first_s + earlier * step_s
    if last is None and start_s > pattern.last_s:
        refuse(
            "last",
            phrase(
                "{run} ends with the {last}; say when the variant’s last train leaves",
                run=run,
                last=short_clock(pattern.last_s),
            ),
        )
    every_s = step_s if every is None else every
    repeat = series.count_trains(start_s, pattern.last_s if last is None else last, every_s)
    variant = _copy(editor, old, f"{run} from {short_clock(start_s)}")
    stays = series.respace(variant, old, earlier * step_s, every_s, repeat)
    _slow_down(editor, variant, old, 1 + slower / 100, all_stops=all_stops)
    taken_over = series.copy_links(editor, run, variant["id"], stays)
    if earlier < old.repeat:
        stays = series.respace(editor.change("runs", run), old, 0, old.every_s, earlier)
        series.follow_trains(editor, run, stays, taken_over=taken_over)
        keep_runs_in_place(editor)
        retie(editor, editor.scenario, run)
    refresh_ties(editor)


@operation
def add_extra(
    editor: Editor,
    *,
    run: Id,
    at: Clock,
    when: When = ALWAYS,
) -> None:
    """One more train like those of the run, as a run of its own."""
    old = editor.run(run)
    times = train_times(editor.scenario, old)
    if at in times:
        refuse("at", phrase("{run} already has a train at {time}", run=run, time=short_clock(at)))
    extra = _copy(editor, old, f"{run} extra {short_clock(at)}")
    for key in ("every", "repeat", "omit", "number", "numbers"):
        extra.pop(key, None)
    series.shift(extra, at - times[0])
    if when.is_given:
        write_same_days(extra, *chosen_days(editor, when))
    else:
        write_same_days(extra, usual_days(editor.get("runs", run), old.calendar))


def _copy(editor: Editor, run: Run, name: str) -> Document:
    """It stays in the line of the original, and has a slot even if that has its times by a link."""
    element = editor.get("runs", run.id) | {"id": editor.free_id("runs", name), "line": run.line or run.id}
    copy = editor.add("runs", element, after=run.id)
    copy.pop("pinned", None)
    if not given_slots(run):
        copy["stops"][0]["departure"] = written_slot(around(planned_times(editor.scenario, run)[0], USUAL_LEEWAY_S))
    editor.selected = copy["id"]
    return copy


def _add_return(editor: Editor, scenario: Scenario, run: Run, start_s: int | None) -> str:
    times = planned_times(scenario, run)
    if start_s is None:
        start_s = symmetric_start(run, times)
        if offset_s := crossing_offset(scenario, run, times, start_s):
            start_s += offset_s
            editor.notes.append((words.RETURN_AFTER if offset_s > 0 else words.RETURN_BEFORE)(offset=abs(offset_s)))
    element = editor.get("runs", run.id)
    back = {key: value for key, value in element.items() if key not in ("omit", "pinned", "numbers", "meta")}
    back |= {
        "id": _name(editor, run.line or run.id, run.stops[-1].node, run.stops[0].node),
        "stops": mirrored_stops(element, run, times, start_s),
    }
    write_same_days(back, usual_days(element, run.calendar))
    if run.first_number is not None:
        put(back, "number.first", run.first_number + 1)
    editor.add("runs", back, after=run.id)
    return str(back["id"])


def _slow_down(editor: Editor, variant: Document, run: Run, factor: float, *, all_stops: bool) -> None:
    router = Router(replace(editor.scenario, runs={}), run.category, run.passengers)
    for index, (stop, was) in enumerate(zip(variant["stops"], run.stops, strict=True)):
        if index and factor != 1:
            stop["trip"] = written_range(Range(*(max(6 * round(end_s * factor / 6), 1) for end_s in was.trip)))
        if all_stops and not was.boarding and 0 < index < len(run.stops) - 1:
            stop.pop("stop", None)
            stop |= router.halt(was.node, stops=True)


def _name(editor: Editor, line: str | None, origin: str, destination: str) -> str:
    start, end = (editor.scenario.nodes[node].name[:200] for node in (origin, destination))
    return editor.free_id("runs", f"{line:.200} to {end}" if line else f"{start}–{end}")
