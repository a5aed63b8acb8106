"""Keeps the passengers' flows in step with the stations, and tells them apart where two changes meet."""

from collections import Counter
from typing import Any

from solver.editing.editor import Editor
from solver.formats.documents import Document
from solver.formats.scenario.demand import flow_key, flows_in, with_flows_among
from solver.text.passengers import FLOWS_GONE


def rename_in_flows(editor: Editor, old: str, new: str) -> None:
    """Where two stations become one, those who travelled between them need no train."""

    def renamed(flow: Document) -> Document:
        return flow | {end: new for end in ("from", "to") if flow[end] == old}

    flows = flows_in(editor.document)
    if old != new and any(old in (flow["from"], flow["to"]) for flow in flows):
        kept = [renamed(flow) for flow in flows if {flow["from"], flow["to"]} != {old, new}]
        editor.document["demand"] = editor.document["demand"] | {"flows": kept}


def mend_flows(editor: Editor, before: frozenset[str]) -> None:
    """`before` has the stations' ids from before the operation."""
    if (known := {node["id"] for node in editor.all("nodes")}) >= before:
        return
    count = len(flows_in(editor.document))
    editor.document = with_flows_among(editor.document, known)
    if gone := count - len(flows_in(editor.document)):
        editor.notes.append(FLOWS_GONE(count=gone))


def with_keyed_flows(demand: Document | None) -> Document:
    """Its flows as an object, so that each is a field of its own. A file may have one twice, so they are counted."""
    seen, flows = Counter[Any](), {}
    for flow in (demand or {}).get("flows") or ():
        seen[key := flow_key(flow)] += 1
        # In a list, a flow is one value: half of one that another change has removed would mean nothing.
        flows[key, seen[key]] = [flow]
    return {**(demand or {}), "flows": flows}


def with_listed_flows(keyed: Document | None) -> Document | None:
    demand = {**(keyed or {}), "flows": [flow for (flow,) in ((keyed or {}).get("flows") or {}).values()]}
    return None if demand == {"flows": []} else demand
