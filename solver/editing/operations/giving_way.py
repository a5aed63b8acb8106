"""Trains that may give way, and spare paths that run only where there is room."""

from collections.abc import Sequence
from itertools import count

from solver.editing.editor import Editor, refuse
from solver.editing.empty_runs import empty_runs_of
from solver.editing.keys import put
from solver.editing.operations.runs import add_run
from solver.editing.perform import operation
from solver.editing.selection import chosen_runs
from solver.editing.slots import given_slots
from solver.editing.typed import Clock, Flag, Ids, Number, Text, Whole, written_range, written_slot
from solver.model.limits import TEXT_LENGTH
from solver.model.links import LinkKind
from solver.model.passengers import is_freight_category
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.text.message import phrase, template

USUAL_DROP_COST = 1000
"""In minutes for a train. No waiting comes near it, so a train gives way only where there is no room."""
MOST_SPARE_PATHS = 24
_LONGEST_WAIT_S = 15 * 60
_MAY_GIVE_WAY = template(
    "give_way.set",
    "1 run may give way where there is no room for it.",
    "{count:number} runs may give way, all or none.",
)


@operation
def let_give_way(
    editor: Editor, *, line: Text | None = None, runs: Ids | None = None, cost: Number | None = None
) -> None:
    """Let a `line`, or these `runs`, be left out together at `cost` minutes a train. Without a cost they must run."""
    if not (line or runs):
        refuse("line", phrase("choose a line or some runs"))
    ids = [run.id for run in chosen_runs(editor.scenario, lines=[line])] if line else list(dict.fromkeys(runs or ()))
    scenario, ids = editor.scenario, [editor.run(run, "runs").id for run in ids]
    portions = _portions(scenario)
    if trunks := [trunk for run, trunk in portions if run in ids and trunk.id not in ids and trunk.bundle]:
        _price_portions(editor, ids, trunks[0], cost)
        return
    ids = list(dict.fromkeys([*ids, *(run for run, trunk in portions if trunk.id in ids)]))
    empty = empty_runs_of(editor.document, ids)
    bundle = free_bundle(editor, line or ids[0], [*ids, *empty]) if cost is not None and len(ids) > 1 else None
    for run in (*ids, *empty):
        element = editor.change("runs", run)
        put(element, "drop_cost", cost)
        put(element, "bundle", bundle)
    if cost is not None:
        bundle_empty_runs(editor, ids)
        editor.notes.append(_MAY_GIVE_WAY(count=len(ids)))


def _portions(scenario: Scenario) -> list[tuple[str, Run]]:
    """Each run that has no slot, so that alone it would have no times, with the one that it is coupled to."""
    pairs = [(link.source.run, link.target.run) for link in scenario.links_of(LinkKind.COUPLING)]
    both_ways = (ordered for pair in pairs for ordered in (pair, pair[::-1]))
    return [(run, scenario.runs[trunk]) for run, trunk in both_ways if not given_slots(scenario.runs[run])]


def _price_portions(editor: Editor, runs: Sequence[str], trunk: Run, cost: float | None) -> None:
    if cost is None:
        refuse("cost", phrase("this portion cannot run without {run}, which may give way", run=trunk.line or trunk.id))
    for run in runs:
        editor.change("runs", run).update(drop_cost=cost, bundle=trunk.bundle)


def bundle_empty_runs(editor: Editor, runs: Sequence[str]) -> None:
    """These runs give way together. The empty runs that serve only them go too, at no cost."""
    if empty := empty_runs_of(editor.document, runs):
        bundle = editor.get("runs", runs[0]).get("bundle") or free_bundle(editor, runs[0])
        editor.change("runs", runs[0])["bundle"] = bundle
        for run in empty:
            editor.change("runs", run).update(drop_cost=0, bundle=bundle)


@operation
def add_spare_paths(
    editor: Editor,
    *,
    origin: Text,
    destination: Text,
    first: Clock,
    last: Clock,
    via: Ids | None = None,
    most: Whole = 8,
    both_ways: Flag = False,
    category: Text | None = None,
) -> None:
    """Freight trains that leave at any time from `first` to `last`, and may each give way. A solve then counts them.

    With `both_ways`, each path is a pair that runs or gives way together.
    """
    if not 1 <= most <= MOST_SPARE_PATHS:
        refuse("most", phrase("must be from 1 to {most}", most=MOST_SPARE_PATHS))
    if last <= first:
        refuse("last", phrase("must be after the start"))
    known = (run.category for run in editor.scenario.runs.values() if is_freight_category(run.category))
    category, lines = category or next(known, "Freight"), {run.line for run in editor.scenario.runs.values()}
    line = next(name for n in count(1) if (name := "Spare paths" + f" {n}" * (n > 1)) not in lines)
    ways = [(origin, via or [], destination), (destination, (via or [])[::-1], origin)][: 1 + both_ways]
    patterns = []
    for start, through, end in ways:
        add_run(
            editor,
            origin=start,
            via=through,
            destination=end,
            first=first,
            line=line,
            category=category,
            passengers=False,
        )
        patterns.append(pattern := editor.change("runs", editor.selected or ""))
        editor.remove("runs", pattern["id"])
        put(pattern["stops"][0], "wanted", None)
        pattern["stops"][0]["departure"] = written_slot(Range(first, last))
        for stop in pattern["stops"][1:-1]:
            if editor.scenario.nodes[stop["node"]].passing:
                stop["dwell"] = written_range(Range(0, _LONGEST_WAIT_S))
    for n in range(1, most + 1):
        ids = [editor.free_id("runs", f"{pattern['id']} {n}") for pattern in patterns]
        # Each costs a little less than the one before, or the search would try every order of equal trains.
        optional = {"drop_cost": USUAL_DROP_COST + most - n}
        bundle = {"bundle": free_bundle(editor, f"{line} {n}")} if both_ways else {}
        for id_, pattern in zip(ids, patterns, strict=True):
            editor.add("runs", pattern | optional | bundle | {"id": id_})
    editor.show_line(line)


def free_bundle(editor: Editor, wish: str, members: Sequence[str] = ()) -> str:
    """A name that no run has for its bundle, but for these members."""
    taken = {run.get("bundle") for run in editor.all("runs") if run["id"] not in members}
    return next(name for n in count(1) if (name := wish[: TEXT_LENGTH - 10] + f" {n}" * (n > 1)) not in taken)
