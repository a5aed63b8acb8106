"""Adopting the connections that passengers make in the timetable on show."""

from solver.analysis.passengers.connections import link_of_key, meetings, required_meetings
from solver.editing.editor import Editor, refuse
from solver.editing.joining import linkable_events
from solver.editing.perform import operation
from solver.editing.typed import Ids
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.links import End, Link
from solver.model.scenario import Scenario
from solver.text import demand as words
from solver.text.message import phrase

LEEWAY_S = 120
"""How much longer than now an adopted connection may become."""


@operation
def adopt_connections(editor: Editor, *, connections: Ids) -> None:
    """Require these, each named by its `key` among a solve's found connections. The times on show keep them all."""
    scenario, required, adopted = editor.scenario, required_meetings(editor.scenario), 0
    for link in map(link_of_key, connections):
        if link is None:
            refuse("connections", phrase("give the keys of found connections"))
        if _holds(editor, link) and required.isdisjoint(own := meetings(scenario, link)):
            required |= own
            wish = f"{link.source.run} → {link.target.run}"[:150]
            editor.add("connections", {"id": editor.free_id("connections", wish), **_written(scenario, link)})
            adopted += 1
    left = [words.CONNECTIONS_LEFT(count=len(connections) - adopted)] * (adopted < len(connections))
    if not adopted:
        refuse("connections", left[0] if left else phrase("choose at least one connection"))
    editor.notes += [words.CONNECTIONS_ADOPTED(count=adopted), *left]


def _holds(editor: Editor, link: Link) -> bool:
    """Whether its trains still meet as they did. The working copy may have changed since it was found."""
    times_s = []
    for side, end in (("from", link.source), ("to", link.target)):
        run = editor.scenario.runs.get(end.run)
        if not (run and run.id in editor.times and 1 <= end.repetition <= run.repeat):
            return False
        if end.event not in linkable_events(run, link.kind, side, end.node):
            return False
        times_s.append(editor.times[run.id][end.event] + run.shift_s(end.repetition))
    return times_s[1] - times_s[0] == link.gap.low >= editor.scenario.nodes[link.source.node].min_transfer_s


def _written(scenario: Scenario, link: Link) -> Document:
    def written_end(side: str, end: End) -> Document:
        visit = linkable_events(scenario.runs[end.run], link.kind, side, end.node).index(end.event) + 1
        counts = {"repetition": end.repetition, "visit": visit}
        return {"run": end.run} | {key: count for key, count in counts.items() if count > 1}

    most_s = -(-(link.gap.low + LEEWAY_S) // 60) * 60
    ends = {"from": written_end("from", link.source), "to": written_end("to", link.target)}
    return {"node": link.source.node, **ends, "max": to_minutes(most_s)}
