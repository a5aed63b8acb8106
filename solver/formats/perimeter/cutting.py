"""Cuts a scenario document at a perimeter."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise

from solver.engine.events import number_events
from solver.engine.propagate import Contradiction, propagate
from solver.formats.documents import Document
from solver.formats.perimeter.flows import with_flows_inside
from solver.formats.perimeter.links import Parts, link_after_cut, tie
from solver.formats.perimeter.parts import Part, stretches_inside, time_between, written_part, written_slot
from solver.formats.possessions import possessions_after
from solver.formats.reading import ImportReport
from solver.formats.scenario import with_ids
from solver.formats.scenario.corridors import corridors_among
from solver.formats.scenario.links import LINK_LISTS
from solver.formats.scenario.measures import with_fitting_measures
from solver.model.clock import LAST_S, parse_clock, short_clock
from solver.model.errors import BadInputError
from solver.model.links import Link, LinkKind
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.text.message import phrase


@dataclass(frozen=True)
class Cut:
    document: Document
    parts: Parts
    lost_links: tuple[Link, ...]

    @property
    def outside(self) -> list[str]:
        """The runs that use no section inside."""
        return [run for run, parts in self.parts.items() if not parts]

    @property
    def shortened(self) -> list[str]:
        return [run for run, parts in self.parts.items() if parts and not parts[0].is_whole]

    @property
    def divided(self) -> list[str]:
        """The runs that leave and come back."""
        return [run for run, parts in self.parts.items() if len(parts) > 1]

    def report(self, report: ImportReport) -> None:
        links = [
            phrase(
                "{source} to {target} at {node}", source=link.source.run, target=link.target.run, node=link.source.node
            )
            for link in self.lost_links
        ]
        report.forget({*self.outside, *links})
        if self.outside:
            report.left_out(phrase("Runs that use no section inside the perimeter"), *self.outside)
        if links:
            report.left_out(phrase("Links to an arrival or a departure outside the perimeter"), *links)
        if self.shortened:
            report.changed(phrase("Runs that are cut at the border, where they keep their times"), *self.shortened)
        if self.divided:
            report.changed(phrase("Runs that leave and come back, whose parts are tied by a dependency"), *self.divided)

    def times(self, whole: Times) -> Solution:
        times = {part.id: [whole[run][event] for event in part.events] for run in whole for part in self.parts[run]}
        platforms = {
            (part.id, repetition): inside
            for (run, repetition), own in Solution.of(whole).platforms.items()
            for part in self.parts[run]
            if any(inside := own[part.first : part.last + 1])
        }
        dropped = frozenset(part.id for run in Solution.of(whole).dropped for part in self.parts[run])
        return Solution(times, platforms, dropped)


def cut_to(document: Document, scenario: Scenario, stations: Collection[str]) -> Cut:
    """`scenario` is `document`, parsed. Every timetable of it still fits afterwards, without what lay outside."""
    document, parts = with_ids(document), _parts(scenario, stations)
    sections = [one for one in document["sections"] if one["a"] in stations and one["b"] in stations]
    kept = {section["id"] for section in sections}
    links, lost = _links(document, scenario, parts)
    lists = {
        "nodes": [_within(node, kept) for node in document["nodes"] if node["id"] in stations],
        "sections": sections,
        "closures": [closure for closure in document.get("closures") or () if closure["section"] in kept],
        "runs": list(_runs(document, scenario, parts, lost)),
        **links,
        "symmetries": list(_symmetries(document, scenario, parts)),
        "corridors": corridors_among(document, stations),
        "possessions": [_with_overrules_inside(one, parts) for one in document.get("possessions") or ()],
    }
    inside = with_flows_inside(document, scenario, stations) | {
        key: each for key, each in lists.items() if each or document.get(key)
    }
    inside = with_fitting_measures(inside)
    if inside.get("possessions"):
        inside["possessions"] = possessions_after(scenario, inside)
    return Cut(inside, parts, lost)


def _with_overrules_inside(possession: Document, parts: Parts) -> Document:
    """A decision names its train by the first departure, which is later for a part that begins at the border."""

    def for_part(overrule: Document, part: Part) -> Document:
        leaves_s = (parse_clock(overrule["departure"]) or 0) + time_between(part.run, 0, part.events[0]).low
        return overrule | {"run": part.id, "departure": short_clock(min(leaves_s, LAST_S))}

    overrules = [for_part(one, part) for one in possession.get("overrules") or () for part in parts.get(one["run"], ())]
    return {
        key: value for key, value in (possession | {"overrules": overrules}).items() if overrules or key != "overrules"
    }


def _within(node: Document, sections: Collection[str]) -> Document:
    """A station at the border, without what it says of the sections beyond."""

    def reached(platform: Document) -> Document:
        listed = platform.get("sections")
        return platform if listed is None else platform | {"sections": [one for one in listed if one in sections]}

    def is_inside(exclusion: Document) -> bool:
        named = (exclusion[side].get(key) for side in ("one", "other") for key in ("from", "to"))
        return all(section is None or section in sections for section in named)

    platforms, exclusions = node.get("platforms") or (), node.get("exclusions") or ()
    lists = {"platforms": list(map(reached, platforms)), "exclusions": list(filter(is_inside, exclusions))}
    lists["approaches"] = [one for one in node.get("approaches") or () if one["section"] in sections]
    return {key: value for key, value in (node | lists).items() if value or key not in lists}


def _parts(scenario: Scenario, stations: Collection[str]) -> Parts:
    taken = set(scenario.runs)
    parts: dict[str, list[Part]] = {run: [] for run in scenario.runs}
    for run in scenario.runs.values():
        for first, last in stretches_inside(run, stations):
            parts[run.id].append(Part(_free_id(run.id, taken) if parts[run.id] else run.id, run, first, last))
    return parts


def _free_id(wish: str, taken: set[str]) -> str:
    id_ = next(id_ for n in count(2) if (id_ := f"{wish[:200]} ({n})") not in taken)
    taken.add(id_)
    return id_


def _links(document: Document, scenario: Scenario, parts: Parts) -> tuple[dict[str, list[Document]], tuple[Link, ...]]:
    lists: dict[str, list[Document]] = {key: [] for key in LINK_LISTS}
    lost = []
    for key, kind in LINK_LISTS.items():
        for element, link in zip(document.get(key) or (), scenario.links_of(kind), strict=True):
            if written := link_after_cut(element, link, parts):
                lists[key].append(written)
            else:
                lost.append(link)
    taken = {link.id for link in scenario.links_of(LinkKind.DEPENDENCY)}
    for earlier, later in (pair for own in parts.values() for pair in pairwise(own)):
        lists["dependencies"].append({"id": _free_id(earlier.run.id, taken), **tie(earlier, later)})
    return lists, tuple(lost)


def _symmetries(document: Document, scenario: Scenario, parts: Parts) -> Iterator[Document]:
    """Opposite runs are cut at the same stations, so each part has its own opposite."""
    taken = {symmetry.id for symmetry in scenario.symmetries}
    for element in document.get("symmetries") or ():
        for n, (one, other) in enumerate(zip(parts[element["one"]], reversed(parts[element["other"]]), strict=True)):
            yield element | {
                "id": _free_id(element["id"], taken) if n else element["id"],
                "one": one.id,
                "other": other.id,
            }


def _runs(document: Document, scenario: Scenario, parts: Parts, lost: Collection[Link]) -> Iterator[Document]:
    slots, unlinked = _Slots(scenario), {end.run for link in lost for end in (link.source, link.target)}
    bundles = {run.bundle for run in scenario.runs.values() if run.bundle}
    for element in document["runs"]:
        run, giving_way = scenario.runs[element["id"]], {}
        if run.drop_cost is not None and len(parts[run.id]) > 1:  # They are one train, and go or stay together.
            bundle = run.bundle or _free_id(run.id, bundles)
            giving_way = {"drop_cost": round(run.drop_cost / len(parts[run.id]), 3), "bundle": bundle}
        for part in parts[run.id]:
            if not part.is_whole:
                yield written_part(element, part, slots.of(part.run)) | giving_way
            elif part.id in unlinked and not _has_slot(part.run):
                first, *others = element["stops"]
                yield element | {"stops": [first | {"departure": written_slot(slots.of(part.run)[0])}, *others]}
            else:
                yield element


def _has_slot(run: Run) -> bool:
    return any(stop.arrival or stop.departure for stop in run.stops)


class _Slots:
    """The times that each event can have: by the run's own slots or, if it has none, by its links."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario

    def of(self, run: Run) -> Sequence[Range]:
        if _has_slot(run):
            return self._propagated(replace(self._scenario, runs={run.id: run}, links=()))[run.id]
        return self._by_links[run.id]

    @cached_property
    def _by_links(self) -> Mapping[str, Sequence[Range]]:
        return self._propagated(self._scenario)

    @staticmethod
    def _propagated(scenario: Scenario) -> Mapping[str, Sequence[Range]]:
        events = number_events(scenario)
        if isinstance(slots := propagate(events), Contradiction):
            run, _ = events.locate(slots.events[0])
            cause = phrase(
                "its slots, trips and links contradict each other, so its times at the border are unknown; mend it "
                "first"
            )
            raise BadInputError.at(phrase("run {run}", run=run.id), cause)
        earliest, latest = events.by_run(slots.earliest), events.by_run(slots.latest)
        return {run: list(map(Range, earliest[run], latest[run])) for run in scenario.runs}
