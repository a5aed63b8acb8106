"""Possessions, and a planner's decisions on the trains that they hit."""

from collections import defaultdict

from solver.editing.chosen_days import ALWAYS, When, chosen_days
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Clock, Duration, Id, Ids, Text, Whole
from solver.formats.documents import Document
from solver.formats.possessions import stretches_taking
from solver.formats.scenario.days import write_rule
from solver.model.clock import DAY_S, parse_clock, short_clock, to_minutes
from solver.model.errors import BadInputError
from solver.model.network import Closure
from solver.model.works import SAME_TRAIN_S, Treatment
from solver.plots.corridor import corridor_through
from solver.text.message import phrase
from solver.text.names import stretch_name


@operation
def set_possession(
    editor: Editor,
    *,
    first: Id,
    last: Id,
    start: Clock,
    end: Clock,
    id: Id | None = None,
    name: Text | None = None,
    through: Ids | None = None,
    section: Id | None = None,
    tracks: Whole = 0,
    crossing: Duration | None = None,
    slower: Duration | None = None,
    when: When = ALWAYS,
) -> None:
    """Add a possession from `first` to `last`, or change the one with the `id`. 22:00 to 04:00 is overnight.

    `tracks` says how many stay open. The trains that pass then lose `slower` over the whole stretch. Of
    parallel sections it takes all, or just `section`.
    """
    ends = station_called(editor, first, "first"), station_called(editor, last, "last")
    stations = [ends[0], *(station_called(editor, one, "through") for one in through or ()), ends[1]]
    try:
        legs = corridor_through(editor.scenario, stations).legs
    except BadInputError as error:
        refuse("last", error.faults[0].cause)
    if section and all(one.id != section for leg in legs for one in leg.sections):
        refuse("section", phrase("does not lie on this stretch"))
    end += DAY_S * (end <= start)
    if tracks == 2 and not slower:
        refuse("slower", phrase("say how many minutes a train loses"))
    wanted = name or id or stretch_name(editor.scenario, stations)
    if name and name != id and editor.free_id("possessions", name) != name:
        refuse("name", phrase("another possession is already called “{name}”", name=name))
    element = (
        editor.change("possessions", id)
        if id
        else editor.add("possessions", {"id": editor.free_id("possessions", wanted)})
    )
    element.update(
        {
            "id": wanted if id else element["id"],
            "stations": stations,
            "from": short_clock(start),
            "to": short_clock(end),
        }
    )
    write_rule(element, chosen_days(editor, when).rule)
    put(element, "section", section)
    put(element, "tracks", tracks or None)
    put(element, "crossing", to_minutes(crossing) if tracks == 1 and crossing is not None else None)
    put(element, "slower", to_minutes(slower) if tracks and slower else None)


@operation
def overrule_train(editor: Editor, *, possession: Id, run: Id, departure: Clock, treatment: Text | None = None) -> None:
    """Decide what becomes of the train that leaves at `departure`: keep, retime, divert, turn_short or cancel.

    Without a `treatment` it is left to the planning again.
    """
    if treatment not in (None, *Treatment):
        refuse("treatment", phrase("must be one of {choices}", choices=", ".join(Treatment)))
    every_s = editor.run(run).every_s

    def is_same(overrule: Document) -> bool:
        apart_s = abs((parse_clock(overrule["departure"]) or 0) - departure)
        return overrule["run"] == run and apart_s <= SAME_TRAIN_S and (not every_s or 2 * apart_s < every_s)

    element = editor.change("possessions", possession)
    others = [one for one in element.get("overrules") or () if not is_same(one)]
    new = [{"run": run, "departure": short_clock(departure), "treatment": treatment}] if treatment else []
    put(element, "overrules", [*others, *new] or None)


@operation
def plan_as_works(editor: Editor, *, closures: Ids) -> None:
    """Turn closures into possessions, so that they change trains on their days alone.

    Closures with the same hours and days as one of them go along, and those in a row become one stretch.
    """
    scenario = editor.scenario
    chosen = {
        _terms(one) for one in scenario.closures if one.id in {editor.get("closures", id_)["id"] for id_ in closures}
    }
    alike: dict[object, list[Closure]] = defaultdict(list)
    for closure in (one for one in scenario.closures if _terms(one) in chosen):
        alike[_terms(closure)].append(closure)
    for group in alike.values():
        written = {
            key: value for key, value in editor.get("closures", group[0].id).items() if key not in ("id", "section")
        }
        sections = dict.fromkeys(closure.section for closure in group)
        # A stretch would share the time that each of its sections loses in another way.
        for stretch in stretches_taking(scenario, sections, joined=not group[0].slower_s):
            name = editor.free_id("possessions", stretch_name(scenario, stretch["stations"]))
            editor.add("possessions", {"id": name, **stretch, **written})
        for closure in group:
            editor.remove("closures", closure.id)


def _terms(closure: Closure) -> object:
    return closure.start_s, closure.end_s, closure.days, closure.tracks, closure.crossing_s, closure.slower_s
