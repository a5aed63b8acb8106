"""Links are told apart by what they join. Their ids may be mere positions, which shift when one is dropped."""

from collections.abc import Iterator, Mapping
from itertools import filterfalse

from solver.analysis.differences.described import Described, by_content, by_identity, described_differences
from solver.analysis.differences.difference import Difference, describe
from solver.analysis.differences.runs import train_label
from solver.model.holding import holdings
from solver.model.links import End, Link, LinkKind, is_tie
from solver.model.runs import stop_of_event
from solver.model.scenario import Scenario
from solver.schema.links import LINKS
from solver.text import differences as words
from solver.text.message import Message
from solver.text.values import MINUTE_RANGE

_SUBJECTS_AND_GAPS = {
    LinkKind.CONNECTION: (words.CONNECTION, words.TRANSFER_TIME()),
    LinkKind.DEPENDENCY: (words.DEPENDENCY, words.BETWEEN_DEPARTURES()),
    LinkKind.TURNAROUND: (words.TURNAROUND, words.TURNAROUND_TIME()),
    LinkKind.COUPLING: (words.COUPLING, words.COUPLING_TIME()),
}
_END_LABELS = [(words.FIRST_TRAIN_FROM(), words.VISIT_FROM()), (words.FIRST_TRAIN_TO(), words.VISIT_TO())]


def link_differences(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> Iterator[Difference]:
    for kind in LinkKind:
        old = [_link(before, link, renamed, after) for link in _told(before, kind)]
        new = [_link(after, link, {}, after) for link in _told(after, kind)]
        yield from described_differences(kind.value, old, new, by_content, _same_id_and_runs, by_identity)


def _told(scenario: Scenario, kind: LinkKind) -> list[Link]:
    """The many dependencies that tie two runs to one clock-face are told as one: the least strict."""
    links, ties = scenario.links_of(kind), dict[tuple[str, str], Link]()
    for link in sorted(filter(is_tie, links), key=lambda link: link.gap.low - link.gap.high):
        ties.setdefault((link.source.run, link.target.run), link)
    return [*filterfalse(is_tie, links), *ties.values()]


def _same_id_and_runs(link: Described) -> tuple[object, ...]:
    return link.id, link.identity


def _link(scenario: Scenario, link: Link, renamed: Mapping[str, str], later: Scenario) -> Described:
    ends = link.source, link.target
    schema = LINKS[link.kind]
    fields: dict[str, str] = {_SUBJECTS_AND_GAPS[link.kind][1]: MINUTE_RANGE(span=link.gap), **describe(schema, link)}
    for (repetition, visit), end in zip(_END_LABELS, ends, strict=True):
        # Named as in the later scenario, so that a run's new slot or number does not show at each of its links.
        run = later.runs.get(renamed.get(end.run, end.run), scenario.runs[end.run])
        fields[repetition] = train_label(later if run.id in later.runs else scenario, run, end.repetition)
        fields[visit] = str(_visit(scenario, end))
    holds = sum(not occurrence.lapsed for occurrence in holdings(scenario, link, None))
    return Described(
        id=link.id,
        subject=_subject(scenario, link),
        summary=words.LINK_HOLDS(gap=link.gap, count=holds),
        fields=fields,
        identity=tuple((renamed.get(end.run, end.run), end.node) for end in ends),
        runs=(link.source.run, link.target.run),
    )


def _subject(scenario: Scenario, link: Link) -> Message:
    station = scenario.nodes[link.source.node].name
    subject = words.CLOCK_FACE if is_tie(link) else _SUBJECTS_AND_GAPS[link.kind][0]
    return subject.filled_from(source=link.source.run, target=link.target.run, station=station)


def _visit(scenario: Scenario, end: End) -> int:
    stops = scenario.runs[end.run].stops[end.event % 2 : stop_of_event(end.event) + 1]
    return sum(stop.node == end.node for stop in stops)
