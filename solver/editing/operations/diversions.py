"""Sending many runs another way at once."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from solver.editing.correction import Correction, TimedStop
from solver.editing.detours import Way, in_the_same_minutes, in_usual_minutes, over
from solver.editing.editor import Editor, refuse
from solver.editing.locking import is_locked
from solver.editing.operations.network import add_section
from solver.editing.perform import operation
from solver.editing.routing import Router
from solver.editing.selection import chosen_runs
from solver.editing.stations import station_called
from solver.editing.typed import Flag, Id, Ids, Number
from solver.model.errors import BadInputError
from solver.model.network import Section
from solver.model.running_time import km_between
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.plots.corridor import Leg, corridor_through
from solver.text.message import phrase, template

_RUNS_NAMED = 3
_SENT = template("diversion.sent", "{count:number} run takes the new way.", "{count:number} runs take the new way.")
_CALLS = template(
    "diversion.calls",
    "{count:number} run stays, since it calls where the new way does not pass: {runs:commas}.",
    "{count:number} runs stay, since they call where the new way does not pass, such as {runs:and}.",
)
_PINNED = template(
    "diversion.pinned",
    "{count:number} run stays, since it is locked or pinned: {runs:commas}.",
    "{count:number} runs stay, since they are locked or pinned, such as {runs:and}.",
)


@operation
def send_trains(
    editor: Editor,
    *,
    first: Id,
    last: Id,
    through: Ids | None = None,
    by_section: Id | None = None,
    new_section: Flag = False,
    km: Number | None = None,
    lines: Ids | None = None,
    categories: Ids | None = None,
    operators: Ids | None = None,
    on_section: Id | None = None,
    keep_minutes: Flag = True,
    skip_calls: Flag = False,
) -> None:
    """Send the runs that pass `first` and `last`, in either direction, another way between the two.

    The way is the quickest, or leads `through` these stations; of parallel sections it takes `by_section`. Or it is a
    `new_section` of `km`. The runs are those of the `lines`, `categories` or `operators`, or all; with `on_section`,
    just those on that section, which they then avoid. They keep their minutes at every call, or without
    `keep_minutes` take as long as their kind does. One that would miss a call stays, unless `skip_calls`.
    """
    correction = Correction(editor)
    ends = station_called(editor, first, "first"), station_called(editor, last, "last")
    if ends[0] == ends[1]:
        refuse("last", phrase("choose two different stations"))
    for argument, name in (("by_section", by_section), ("on_section", on_section)):
        if name is not None and name not in editor.scenario.sections:
            refuse(argument, phrase("there is no section “{name}”", name=f"{name:.60}"))
    if new_section:
        if through or by_section:
            refuse("new_section", phrase("a new section leads straight from one station to the other"))
        by_section = _add_section(editor, ends, km)
    scenario = editor.scenario
    legs = _legs(
        scenario, ends, [station_called(editor, name, "through") for name in through or ()], by_section, on_section
    )
    runs = [
        run
        for run in chosen_runs(scenario, lines=lines, categories=categories, operators=operators)
        if any(_is_on(run, start, end, on_section) for start, end in _parts_between(run, ends))
    ]
    if not runs:
        raise BadInputError.at("trains", phrase("none of these trains runs between the two stations"))

    sent, calling, pinned = [], [], []
    for run in runs:
        old = new = correction.stops_of(run)
        for start, end in reversed(list(_parts_between(run, ends))):
            if _is_on(run, start, end, on_section):
                new = over(new, start, end, _way(legs, old[start : end + 1], by_section))
        if [stop.section for stop in new] == [stop.section for stop in old]:
            continue
        misses_calls = sum(stop.boarding for stop in new) < sum(stop.boarding for stop in old)
        if run.pinned and (misses_calls or not keep_minutes or not is_locked(editor.get("runs", run.id))):
            pinned.append(run.id)
        elif misses_calls and not skip_calls:
            calling.append(run.id)
        else:
            correction.write(run, _timed(scenario, run, old, new, keep_minutes=keep_minutes))
            sent.append(run.id)
    stayed = [
        said(count=len(ids), runs=ids[:_RUNS_NAMED]) for said, ids in ((_CALLS, calling), (_PINNED, pinned)) if ids
    ]
    if not sent:
        raise BadInputError.at("trains", stayed[0] if stayed else phrase("these trains take that way already"))
    editor.notes += [_SENT(count=len(sent)), *stayed]
    correction.estimate({station.node for leg in legs for station in (leg.start, leg.end)})
    correction.finish()


def _add_section(editor: Editor, ends: tuple[str, str], km: float | None) -> str:
    beeline = km_between(*(editor.scenario.nodes[end] for end in ends))
    add_section(editor, a=ends[0], b=ends[1], km=km or (beeline and round(beeline, 3)))
    editor.reread()
    return str(editor.all("sections")[-1]["id"])


def _legs(
    scenario: Scenario, ends: tuple[str, str], through: Sequence[str], by_section: str | None, avoided: str | None
) -> tuple[Leg, ...]:
    sections = {name: section for name, section in scenario.sections.items() if name != avoided}
    legs = corridor_through(replace(scenario, sections=sections), [ends[0], *through, ends[1]]).legs
    if by_section is None or any(section.id == by_section for leg in legs for section in leg.sections):
        return legs
    if by_section in sections and not through and {sections[by_section].a, sections[by_section].b} == set(ends):
        return corridor_through(replace(scenario, sections={by_section: sections[by_section]}), ends).legs
    return refuse(
        "by_section", phrase("that section is not on the way; name one of its stations as the one to go through")
    )


def _parts_between(run: Run, ends: tuple[str, str]) -> Iterator[tuple[int, int]]:
    """The positions between which the run goes from one of the two stations to the other."""
    visits = [position for position, node in enumerate(run.way) if node in ends]
    return ((start, end) for start, end in pairwise(visits) if run.way[start] != run.way[end])


def _is_on(run: Run, start: int, end: int, section: str | None) -> bool:
    return section is None or any(stop.section == section for stop in run.stops[start + 1 : end + 1])


def _way(legs: Sequence[Leg], part: Sequence[TimedStop], by_section: str | None) -> Way:
    """In the direction of this part of a run. Of parallel sections it keeps its own, unless another is asked for."""
    own = {stop.section for stop in part[1:]}

    def taken(sections: Sequence[Section]) -> str:
        return max(sections, key=lambda section: (section.id == by_section, section.id in own)).id

    if part[0].node == legs[0].start.node:
        return [(taken(leg.sections), leg.end.node) for leg in legs]
    return [(taken(leg.sections), leg.start.node) for leg in reversed(legs)]


def _timed(
    scenario: Scenario, run: Run, old: list[TimedStop], new: list[TimedStop], *, keep_minutes: bool
) -> list[TimedStop]:
    router = Router(scenario, run.category, run.passengers)

    def lengths(names: Sequence[str]) -> Sequence[float]:
        km = [scenario.sections[name].km or 0 for name in names]
        return km if all(km) else [router.trip(scenario.sections[name]).low for name in names]

    if keep_minutes:
        return in_the_same_minutes(old, new, lengths)
    in_usual_minutes(old, new, lambda name: router.trip(scenario.sections[name]))
    return new
