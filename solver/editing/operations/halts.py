"""Putting a station into a section, and taking it out again. Runs, closures and the neighbours' layouts follow."""

from solver.editing import references
from solver.editing.clock_face import refresh_ties
from solver.editing.corridors import mend_corridors
from solver.editing.editor import KIND_NAMES, Editor, refuse
from solver.editing.keys import put
from solver.editing.line import runs_to_edit
from solver.editing.operations.elements import keep_runs_on_their_section
from solver.editing.operations.line_stops import set_line_stop
from solver.editing.perform import operation
from solver.editing.possessions import mend_possessions
from solver.editing.retiming import reacting, retime, with_stop
from solver.editing.routes import Route, take_route
from solver.editing.routing import find_station
from solver.editing.stations import refuse_twin, sections_between
from solver.editing.typed import DurationRange, Flag, Id, Ids, Number, Text, written_range
from solver.formats.documents import Document
from solver.model.clock import to_minutes, to_seconds
from solver.model.links import is_tie
from solver.model.network import Node, Section
from solver.model.running_time import length_km, stands
from solver.model.runs import NO_TIME, Range
from solver.text.message import phrase
from solver.text.names import link_name, section_name

_GRID_S = 6
"""A tenth of a minute, so that trips stay short decimals."""


@operation
def insert_station(
    editor: Editor,
    *,
    section: Id,
    name: Text,
    km: Number | None = None,
    measured_from: Id | None = None,
    lines: Ids | None = None,
    dwell: DurationRange | None = None,
    passing: Flag = False,
) -> None:
    """Divide a section at a new station, `km` from one of its ends or else half-way. These `lines` stop there.

    Trips are divided by distance. Without `passing` it has no loop, so trains keep their order as they did.
    """
    scenario = editor.scenario
    if (old := scenario.sections.get(section)) is None:
        refuse(
            "section",
            phrase("there is no section “{section}”; it may have been divided or removed", section=f"{section:.60}"),
        )
    share = _share(editor, old, km, measured_from)
    node = {"id": editor.free_id("nodes", name), **_place(scenario.nodes[old.a], scenario.nodes[old.b], share)}
    node |= ({"name": name} if node["id"] != name else {}) | ({} if passing else {"passing": False})
    node = editor.add("nodes", node, after=old.a)
    refuse_twin(editor, node, None, "name")
    _divide_runs(editor, old, node["id"], share)
    _divide_section(editor, old, node["id"], share)
    editor.reread()
    refresh_ties(editor)
    for line in dict.fromkeys(lines or ()):
        if not any(node["id"] in run.way for run in runs_to_edit(editor, line)):
            refuse("lines", phrase("{line} does not use {section}", line=line, section=section_name(scenario, section)))
        set_line_stop(editor, line=line, station=node["id"], stop=True, dwell=dwell)
        editor.reread()
    editor.selected, editor.notes = None, list(dict.fromkeys(editor.notes))


@operation
def remove_halt(editor: Editor, *, station: Text) -> None:
    """Take out a station between two sections, and join these. Trains that stopped there gain the time."""
    node = find_station(editor.scenario, station, "station")
    first, second = _sections_at(editor, node)
    _refuse_if_needed(editor, node)
    scenario, passing = editor.scenario, []
    for run in (run for run in scenario.runs.values() if node in run.way):
        new = run
        for position in (k for k, stop in enumerate(run.stops) if stop.node == node and stands(stop)):
            new = with_stop(new, position, stops=False, dwell=NO_TIME)
        if new != run and run.pinned:
            refuse("station", phrase("{run} stops there and is pinned, locked or promised; free it first", run=run.id))
        passing.append(reacting(scenario, run, scenario, new))
    retime(editor, passing)
    editor.reread()
    for link in (link for link in editor.scenario.links if link.source.node == node and is_tie(link)):
        editor.remove("dependencies", link.id)
    editor.reread()
    ends = [one.b if one.a == node else one.a for one in (first, second)]
    keep_runs_on_their_section(editor, set(ends))
    joined = _join_sections(editor, first, second, ends)
    _join_runs(editor, node, joined if len(sections_between(editor, set(ends))) > 1 else None)
    editor.remove("nodes", node)
    mend_corridors(editor, frozenset(scenario.nodes))
    mend_possessions(editor, scenario)
    refresh_ties(editor)
    editor.selected = None


def _share(editor: Editor, section: Section, km: float | None, measured_from: str | None) -> float:
    """Of the section's length, from its end `a`."""
    if measured_from not in (None, section.a, section.b):
        refuse("measured_from", phrase("must be one of the section’s two stations"))
    if km is None:
        return 0.5
    if (length := length_km(editor.scenario, section)) is None:
        refuse(
            "km",
            phrase("the section has no length; give it one on the Network screen, or leave this empty for half-way"),
        )
    if not 0 < km < length:
        refuse(
            "km", phrase("must be more than 0 and less than the section’s {length:decimal} km", length=round(length, 3))
        )
    return 1 - km / length if measured_from == section.b else km / length


def _place(a: Node, b: Node, share: float) -> Document:
    ends = {key: (getattr(a, key), getattr(b, key)) for key in ("lat", "lon", "x", "y")}
    return {
        key: round(one + share * (other - one), 6) for key, (one, other) in ends.items() if None not in (one, other)
    }


def _part(duration_s: int, share: float) -> int:
    step_s = _GRID_S if duration_s >= 5 * _GRID_S else 1
    least_s = min(step_s, duration_s // 2)
    return min(max(step_s * round(duration_s * share / step_s), least_s), duration_s - least_s)


def _divide_runs(editor: Editor, section: Section, node: str, share: float) -> None:
    for run in editor.scenario.runs.values():
        if all(stop.section != section.id for stop in run.stops):
            continue
        route: Route = []
        for position, (stop, element) in enumerate(zip(run.stops, editor.change("runs", run.id)["stops"], strict=True)):
            if stop.section == section.id:
                # Measured from `a` in both directions, so that a run and its return stay mirror images.
                low_s = _part(stop.trip.low, share)
                near_a = Range(low_s, low_s + _part(stop.trip.high - stop.trip.low, share))
                near_b = Range(stop.trip.low - near_a.low, stop.trip.high - near_a.high)
                before, after = (near_a, near_b) if stop.node == section.b else (near_b, near_a)
                route.append((None, {"node": node, "trip": written_range(before), "meta": {"inferred": True}}))
                element["trip"] = written_range(after)
                element.pop("via", None)
            route.append((position, element))
        take_route(editor, run, route)


def _divide_section(editor: Editor, section: Section, node: str, share: float) -> None:
    element, halves = editor.get("sections", section.id), {}
    for end, ends, part in ((section.b, (node, section.b), 1 - share), (section.a, (section.a, node), share)):
        half = element | {"id": editor.free_id("sections", "–".join(ends)), "a": ends[0], "b": ends[1]}
        put(half, "km", section.km and round(section.km * part, 3))
        halves[end] = editor.add("sections", half, after=section.id)["id"]
    for closure in (one for one in editor.all("closures") if one["section"] == section.id):
        first = editor.change("closures", closure["id"])
        second = editor.add("closures", first | {"id": editor.free_id("closures", closure["id"])}, after=closure["id"])
        first["section"], second["section"] = halves[section.a], halves[section.b]
        if slower_s := to_seconds(closure.get("slower") or 0):
            first["slower"] = to_minutes(_part(slower_s, share))
            second["slower"] = to_minutes(slower_s - _part(slower_s, share))
    references.replace_section(editor, section.id, halves)


def _sections_at(editor: Editor, node: str) -> tuple[Section, Section]:
    name = editor.scenario.nodes[node].name
    sections = [one for one in editor.scenario.sections.values() if node in (one.a, one.b)]
    if len(sections) != 2 or len({end for one in sections for end in (one.a, one.b)}) != 3:
        refuse(
            "station",
            phrase(
                "{name} is no halt: that lies between just two sections, which lead to different stations", name=name
            ),
        )
    first, second = sorted(sections, key=lambda section: section.b != node)
    if first.tracks != second.tracks:
        refuse(
            "station", phrase("single track meets double track at {name}; make its two sections alike first", name=name)
        )
    return first, second


def _refuse_if_needed(editor: Editor, node: str) -> None:
    scenario, name = editor.scenario, editor.scenario.nodes[node].name
    for run in scenario.runs.values():
        way = run.way
        if any(one == node and (k in (0, len(way) - 1) or way[k - 1] == way[k + 1]) for k, one in enumerate(way)):
            refuse(
                "station",
                phrase("{run} starts, ends or turns at {name}; change its route first", run=run.id, name=name),
            )
    for link in scenario.links:
        if node in (link.source.node, link.target.node) and not is_tie(link):
            refuse("station", phrase("{link} needs it; remove that first", link=link_name(scenario, link)))
    for kind, id_ in references.referrers(editor, "nodes", node):
        if kind not in ("sections", "runs", "dependencies", "corridors", "possessions", "measures"):
            refuse(
                "station",
                phrase(
                    "the {kind} “{id}” names {name}; change that first", kind=KIND_NAMES[kind], id=id_[:60], name=name
                ),
            )


def _join_sections(editor: Editor, first: Section, second: Section, ends: list[str]) -> str:
    """Where the two differ, the stricter value holds."""
    one, other = (editor.get("sections", section.id) for section in (first, second))
    joined = other | one | {"id": editor.free_id("sections", "–".join(ends)), "a": ends[0], "b": ends[1]}
    put(joined, "km", first.km and second.km and round(first.km + second.km, 3))
    for key, stricter in (("headway", max), ("crossing", max), ("speed", min)):
        put(joined, key, stricter((section[key] for section in (one, other) if section.get(key)), default=None))
    name: str = editor.add("sections", joined, after=first.id)["id"]
    _join_closures(editor, first.id, second.id)
    for section in (first, second):
        references.replace_section(editor, section.id, {ends[0]: name})
    return name


def _join_closures(editor: Editor, first: str, second: str) -> None:
    """The same works on both sections become one closure."""

    def terms(closure: Document) -> Document:
        return {key: value for key, value in closure.items() if key not in ("id", "section", "slower", "meta")}

    for closure in (one for one in editor.all("closures") if one["section"] == first):
        twins = (one for one in editor.all("closures") if one["section"] == second and terms(one) == terms(closure))
        if twin := next(twins, None):
            slower_s = sum(to_seconds(one.get("slower") or 0) for one in (closure, twin))
            put(editor.change("closures", closure["id"]), "slower", to_minutes(slower_s) or None)
            editor.remove("closures", twin["id"])


def _join_runs(editor: Editor, node: str, via: str | None) -> None:
    for run in (run for run in editor.scenario.runs.values() if node in run.way):
        route: Route = []
        for position, (stop, element) in enumerate(zip(run.stops, editor.change("runs", run.id)["stops"], strict=True)):
            if position and (before := run.stops[position - 1]).node == node:
                trip = Range(before.trip.low + stop.trip.low, before.trip.high + stop.trip.high)
                element["trip"] = written_range(trip)
                put(element, "via", via)
            route += [] if stop.node == node else [(position, element)]
        take_route(editor, run, route)
