"""The track that a possession takes, and how it keeps that track when the network changes.

A possession names only some stations, and means the quickest way through them. On another network the same stations
may mean another way, or none.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, groupby, pairwise

from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.clock import to_minutes
from solver.model.errors import BadInputError
from solver.model.network import Section
from solver.model.scenario import Scenario
from solver.model.ways import neighbours_in, shortest_way
from solver.model.works import Possession
from solver.plots.corridor import Leg, corridor_through
from solver.text.message import phrase

_STEP_S = 6


def legs_of(scenario: Scenario, possession: Possession) -> tuple[Leg, ...]:
    only = scenario.sections.get(possession.section or "")
    if only and sorted(possession.stations) == sorted((only.a, only.b)):
        scenario = replace(scenario, sections={only.id: only})  # It is meant even where another way is quicker.
    try:
        return corridor_through(scenario, possession.stations).legs
    except BadInputError as error:
        raise BadInputError.at(
            phrase("possession “{possession}”", possession=possession.id), error.faults[0].cause
        ) from None


def sections_taken(scenario: Scenario, possession: Possession) -> dict[str, int]:
    """In order, each with the seconds that a train loses on it. These are shared among the legs by their lengths."""
    legs = legs_of(scenario, possession)
    lengths = [leg.end.position - leg.start.position or 1 for leg in legs]
    shares = (length / sum(lengths) for length in accumulate(lengths[:-1], initial=0))
    lost_s = [*(int(possession.slower_s * share / _STEP_S) * _STEP_S for share in shares), possession.slower_s]
    return {
        section.id: after_s - before_s
        for leg, (before_s, after_s) in zip(legs, pairwise(lost_s), strict=True)
        for section in [one for one in leg.sections if one.id == possession.section] or leg.sections
    }


def stretches_taking(scenario: Scenario, sections: Collection[str], *, joined: bool = True) -> Iterator[Document]:
    """The `stations` and `section` of possessions that take just these. Those in a row are `joined` into one."""
    between: dict[frozenset[str], list[str]] = defaultdict(list)
    for section in scenario.sections.values():
        between[_ends(section)].append(section.id)
    ways: list[list[str]] = []
    seen: set[frozenset[str]] = set()
    for section in map(scenario.sections.__getitem__, sections):
        pair = [section.a, section.b]
        if any(one not in sections for one in between[_ends(section)]) or _quickest(scenario, pair) != pair:
            yield {"stations": pair, "section": section.id}
        elif _ends(section) not in seen:
            seen.add(_ends(section))
            if not (joined and _lengthen(ways, *pair)):
                ways.append(pair)
    for way in ways:
        yield {"stations": [way[0], way[-1]] if _quickest(scenario, [way[0], way[-1]]) == way else way}


def possessions_after(before: Scenario, document: Document, merged: Mapping[str, str] | None = None) -> list[Document]:
    """Those of a document whose network has changed, each on what is left of the track that it took `before`.

    One may become several, or none; a second call changes nothing more. `merged` leads from each station that is now
    part of another to that one.
    """
    if not (elements := document.get("possessions")):
        return []
    try:
        after = parse_scenario(document | {"possessions": []})
    except BadInputError:
        return list(elements)  # Whoever reads the document refuses it with these faults.
    change, old = _NetworkChange(before, after, merged or {}), {one.id: one for one in before.possessions}
    names, found = {element["id"] for element in elements}, list[Document]()
    for element in elements:
        pieces = [element]
        if possession := old.get(element["id"]):
            with suppress(BadInputError):  # It had no way before either.
                pieces = list(_pieces(after, element, possession, change.follow(sections_taken(before, possession))))
        others = [other for other in elements if other is not element]
        further = (one for one in pieces[1:] if all(one | {"id": other["id"]} != other for other in others))
        found += [*pieces[:1], *(one | {"id": free_name(one["id"], names)} for one in further)]
    return found


def free_name(wanted: str, taken: set[str]) -> str:
    """It is added to `taken`."""
    name, number = wanted[:400], 1
    while name in taken:
        number += 1
        name = f"{wanted[:400]} ({number})"
    taken.add(name)
    return name


def _pieces(scenario: Scenario, element: Document, old: Possession, lost_s: Mapping[str, int]) -> Iterator[Document]:
    """`lost_s` has the sections to take. The element's own words stay where they still mean just those."""
    stations = [node for node, _ in groupby(element["stations"])]
    stretches: list[Document] = [{"stations": stations, "section": element.get("section")}]

    def taken_by(stretch: Document) -> Collection[str]:
        with suppress(BadInputError):
            return sections_taken(scenario, replace(old, stations=stretch["stations"], section=stretch.get("section")))
        return ()

    is_known = stretches[0]["section"] in (None, *scenario.sections)
    if not (lost_s and is_known and set(taken_by(stretches[0])) == set(lost_s)):
        stretches = list(stretches_taking(scenario, lost_s))
    for stretch in stretches:
        slower_s = sum({_ends(scenario.sections[one]): lost_s[one] for one in taken_by(stretch)}.values())
        keys: Document = {"section": None, **stretch}
        if slower_s != old.slower_s:
            keys["slower"] = to_minutes(slower_s) or None
        yield {key: value for key, value in (element | keys).items() if value is not None or key not in keys}


class _NetworkChange:
    """Tells from the networks before and after which sections stand for one that is gone."""

    def __init__(self, before: Scenario, after: Scenario, merged: Mapping[str, str]) -> None:
        self.before, self.after, self.merged = before, after, merged
        self.added = [one for one in after.sections.values() if one.id not in before.sections]
        self.new_neighbours = neighbours_in((one.a, one.b) for one in self.added)
        self.old_neighbours = neighbours_in((one.a, one.b) for one in before.sections.values())

    def follow(self, lost_s: Mapping[str, int]) -> dict[str, int]:
        """What `sections_taken` gave, on the new network."""
        by_leg: dict[str, dict[frozenset[str], int]] = defaultdict(dict)
        for old in map(self.before.sections.__getitem__, lost_s):
            row = self._successors(old)
            for n, new in enumerate(row):
                by_leg[new][_ends(old)] = lost_s[old.id] * (n + 1) // len(row) - lost_s[old.id] * n // len(row)
        return {new: sum(parts.values()) for new, parts in by_leg.items()}

    def _successors(self, old: Section) -> Sequence[str]:
        """It may have stayed, been renamed or divided, joined the next where a halt was, or merged with a parallel."""
        if old.id in self.after.sections:
            return [old.id]
        a, b = (self._beyond(here, there) for here, there in ((old.a, old.b), (old.b, old.a)))

        def onward(here: str) -> Iterable[tuple[str, float]]:
            return ((node, 1) for node in self.new_neighbours[here] if node == b or node not in self.before.nodes)

        if a != b and (way := shortest_way(a, b, onward)):
            return [next(one.id for one in self.added if _ends(one) == {*pair}) for pair in pairwise(way)]
        ends = {self.merged.get(node, node) for node in (old.a, old.b)}
        return [one.id for one in self.after.sections.values() if _ends(one) == ends][:1]

    def _beyond(self, node: str, behind: str) -> str:
        """The station itself, or if it was a halt that is gone, the next one that is still there."""
        passed = {behind}
        while self.merged.get(node, node) not in self.after.nodes:
            if len(onward := self.old_neighbours[node] - passed) != 1:
                break
            passed.add(node)
            [node] = onward
        return self.merged.get(node, node)


def _ends(section: Section) -> frozenset[str]:
    return frozenset((section.a, section.b))


def _quickest(scenario: Scenario, stations: Sequence[str]) -> list[str]:
    return list(corridor_through(scenario, stations).nodes)


def _lengthen(ways: list[list[str]], a: str, b: str) -> bool:
    """A way that ends at one of the two stations, if there is one."""
    for way in ways:
        for here, there in ((a, b), (b, a)):
            if there not in way and here in (way[0], way[-1]):
                way.insert(0 if here == way[0] else len(way), there)
                return True
    return False
