"""Links are told apart by what they join. Their ids may be mere positions, which shift when one is dropped."""

from collections.abc import Iterator, Mapping

from solver.analysis.differences.described import Described, by_content, by_identity, described_differences
from solver.analysis.differences.difference import Difference
from solver.analysis.differences.runs import train_label
from solver.model.holding import holdings
from solver.model.scenario import End, Link, LinkKind, Scenario, stop_of_event
from solver.text.names import link_name
from solver.text.words import counted, minute_range, plain

_GAP_NAMES = {
    LinkKind.CONNECTION: "Transfer time",
    LinkKind.DEPENDENCY: "Time between departures",
    LinkKind.TURNAROUND: "Turnaround time",
}


def link_differences(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> Iterator[Difference]:
    for kind in LinkKind:
        old = [_link(before, link, renamed, after) for link in before.links_of(kind)]
        new = [_link(after, link, {}, after) for link in after.links_of(kind)]
        yield from described_differences(kind.value, old, new, by_content, _same_id_and_runs, by_identity)


def _same_id_and_runs(link: Described) -> tuple[object, ...]:
    return link.id, link.identity


def _link(scenario: Scenario, link: Link, renamed: Mapping[str, str], later: Scenario) -> Described:
    ends = link.source, link.target
    fields = {_GAP_NAMES[link.kind]: minute_range(link.gap), "Weight": plain(link.weight)}
    for side, end in zip(("from", "to"), ends, strict=True):
        # Named as in the later scenario, so that a run's new slot or number does not show at each of its links.
        run = later.runs.get(renamed.get(end.run, end.run), scenario.runs[end.run])
        fields[f"First train, {side}"] = train_label(later if run.id in later.runs else scenario, run, end.repetition)
        fields[f"Visit, {side}"] = str(_visit(scenario, end))
    holds = sum(not occurrence.lapsed for occurrence in holdings(scenario, link, None))
    return Described(
        id=link.id,
        subject=link.kind.capitalize() + link_name(scenario, link).removeprefix(f"the {link.kind}"),
        summary=f"{minute_range(link.gap)}, {counted(holds, 'time')} a day",
        fields=fields,
        identity=tuple((renamed.get(end.run, end.run), end.node) for end in ends),
        runs=(link.source.run, link.target.run),
    )


def _visit(scenario: Scenario, end: End) -> int:
    stops = scenario.runs[end.run].stops[end.event % 2 : stop_of_event(end.event) + 1]
    return sum(stop.node == end.node for stop in stops)
