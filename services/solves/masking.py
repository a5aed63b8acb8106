"""A timetable as an operator may know it: its own runs in full, and of the others only where they are and when."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import NamedTuple

from solver.formats.documents import Document
from solver.model.clock import LAST_S
from solver.model.links import Link
from solver.model.passengers import carries_passengers, without_demand
from solver.model.platforms import usable_platforms
from solver.model.runs import Range, Run, Stop, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Platforms, Times, TrainKey
from solver.plots.pens import with_line_colors
from solver.works.stand_ins import replaced_run

REQUESTED_AS = "requested_as"
"""The key in `meta` for the id that a run has in its operator's request."""
OTHER_COLOR = "#8b93a1"

Path = tuple[Run, Sequence[int]]


class SharedTrack(NamedTuple):
    """A turnaround or a coupling between two paths, which may come from any scenario."""

    link: Link
    source: Run
    target: Run


def shared_tracks(scenario: Scenario) -> list[SharedTrack]:
    links = (link for link in scenario.links if link.kind.shares_track)
    return [SharedTrack(link, scenario.runs[link.source.run], scenario.runs[link.target.run]) for link in links]


def mask_rivals(scenario: Scenario, times: Times, names: Mapping[str, str]) -> tuple[Scenario, Solution]:
    """`names` leads from the id of each own run to the one that its operator knows."""
    rivals = [(scenario.runs[name], events) for name, events in times.items() if name not in names]
    return among(*own_part(scenario, times, names), rivals, Solution.of(times).platforms)


def without_wishes(scenario: Scenario, times: Times) -> Scenario:
    """For observers. They learn when an operator's trains run, but not which times it wanted or would have taken."""

    def as_it_runs(run: Run) -> Run:
        first, *rest = (replace(stop, arrival=None, departure=None, wanted=None) for stop in run.stops)
        start_s = times[run.id][0]
        return replace(run, stops=(replace(first, departure=Range(start_s, start_s)), *rest))

    shown = scenario.only({name for name, run in scenario.runs.items() if name in times or not run.operator})
    return replace(shown, runs={name: as_it_runs(run) if run.operator else run for name, run in shown.runs.items()})


def without_choices(scenario: Scenario) -> Scenario:
    """What could be built, and at what cost a train may give way, is for the planners alone."""
    return replace(scenario.keeping(scenario.runs), measures=())


def own_names(document: Document, operator: str) -> dict[str, str]:
    """An id that had to give way would tell that somebody else has it."""
    own = [run for run in document["runs"] if operator and run.get("operator") == operator]
    names = {run["id"]: run["id"] for run in own}
    for run in own:
        asked = (run.get("meta") or {}).get(REQUESTED_AS)
        if isinstance(asked, str) and asked and asked not in names.values():
            names[run["id"]] = asked
    for run in own:
        if (base := replaced_run(run)) and base in names and run["id"].startswith(base):
            known = names[base] + run["id"].removeprefix(base)
            names[run["id"]] = run["id"] if known in names.values() else known
    return names


def own_part(scenario: Scenario, times: Times, names: Mapping[str, str]) -> tuple[Scenario, Solution]:
    own = without_choices(without_demand(scenario.only(names)))
    runs = {names[run.id]: replace(run, id=names[run.id]) for run in own.runs.values()}
    links = tuple(
        replace(
            link,
            id=f"{link.kind}-{number}",
            source=replace(link.source, run=names[link.source.run]),
            target=replace(link.target, run=names[link.target.run]),
        )
        for number, link in enumerate(own.links, 1)
    )
    symmetries = tuple(
        replace(symmetry, id=f"symmetry-{number}", one=names[symmetry.one], other=names[symmetry.other])
        for number, symmetry in enumerate(own.symmetries, 1)
    )
    # The colours are dealt again, or they would tell of rivals' lines in the same category.
    own = replace(own, description="", runs=with_line_colors(runs), links=links, symmetries=symmetries)
    return own, Solution.of(times).renamed(names)


def among(
    own: Scenario,
    times: Times,
    others: Iterable[Path],
    platforms: Mapping[TrainKey, Platforms] | None = None,
    *,
    shared: Iterable[SharedTrack] = (),
) -> tuple[Scenario, Solution]:
    """Add other paths, unnamed. Numbered by time, since the order of the file would tell which belong together.

    `platforms` are those of the others, by their real ids. Trains that have a `shared` track hold it as one.
    """
    runs, shown, taken = dict(own.runs), {}, dict[TrainKey, Platforms]()
    alias_of: dict[int, str] = {}
    aliases = (alias for n in count(1) if (alias := f"other-{n}") not in own.runs)
    for (run, events), alias in zip(sorted(others, key=lambda path: list(path[1])), aliases, strict=False):
        runs[alias], shown[alias] = bare_path(run, events, alias, own), events
        alias_of[id(run)] = alias
        taken |= {(alias, n): platforms[run.id, n] for n in run.repetitions if platforms and (run.id, n) in platforms}
    ends = ((link, alias_of.get(id(source)), alias_of.get(id(target))) for link, source, target in shared)
    links = [_bare_link(link, source, target) for link, source, target in ends if source and target]
    return replace(own, runs=runs, links=(*own.links, *links)), Solution.of(times) | Solution(shown, taken)


def _bare_link(link: Link, source: str, target: str) -> Link:
    ends = {"source": replace(link.source, run=source), "target": replace(link.target, run=target)}
    name = f"{source} {link.source.repetition} {link.source.event} {target}"
    return Link(id=name, kind=link.kind, gap=Range(0, LAST_S), weight=0, **ends)


def stretches_on(sections: Collection[str], run: Run, events: Sequence[int]) -> Iterator[Path]:
    """The pieces of a path that lie on these sections. Where it comes from and goes to would give its operator away."""
    for is_shared, legs in groupby(range(1, len(run.stops)), key=lambda stop: run.stops[stop].section in sections):
        if is_shared:
            ends = list(legs)
            first, last = ends[0] - 1, ends[-1]
            stops = (replace(run.stops[first], section=""), *run.stops[first + 1 : last + 1])
            yield replace(run, stops=stops), events[departure_event(first) : arrival_event(last) + 1]


def bare_path(run: Run, events: Sequence[int], alias: str, network: Scenario | None = None) -> Run:
    """Built up from nothing, so that a field which runs gain later is hidden until somebody decides otherwise."""

    def duration_until(event: int) -> Range:
        seconds = events[event] - events[event - 1] if 0 < event < len(events) else 0
        return Range(seconds, seconds)

    def platforms_at(index: int) -> tuple[str, ...] | None:
        """The rule needs to know which it can take, and this way its length stays hidden."""
        node = network.nodes.get(run.stops[index].node) if network else None
        return tuple(usable_platforms(network, run, index)) if network and node and node.platforms else None

    stops = tuple(
        Stop(
            node=stop.node,
            section=stop.section,
            trip=duration_until(arrival_event(index)),
            dwell=duration_until(departure_event(index)),
            departure=None if index else Range(events[0], events[0]),
            boarding=stop.boarding,
            platforms=platforms_at(index),
            pick_up=stop.pick_up,
            set_down=stop.set_down,
        )
        for index, stop in enumerate(run.stops)
    )
    return Run(
        id=alias,
        stops=stops,
        every_s=run.every_s,
        train_days=run.train_days,
        color=OTHER_COLOR,
        # Without it, a rival's freight train would be on departure boards and in journeys.
        passengers=carries_passengers(run),
        hidden_category=run.headway_category,
    )
