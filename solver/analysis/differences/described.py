"""Elements whose fields can all be put in words beforehand: those of the network, and links."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from solver.analysis.differences.difference import Difference, Verb, unlike
from solver.analysis.differences.pairing import paired
from solver.text.message import Message


class Described(NamedTuple):
    id: str
    subject: Message
    summary: str
    fields: dict[str, str]
    identity: Hashable = None
    """What makes it the same element under another id."""
    runs: tuple[str, ...] = ()


def by_id(element: Described) -> Hashable:
    return element.id


def by_content(element: Described) -> Hashable:
    return element.identity, *element.fields.values()


def by_identity(element: Described) -> Hashable:
    return element.identity


def described_differences(
    kind: str, before: Sequence[Described], after: Sequence[Described], *keys: Callable[[Described], Hashable]
) -> Iterator[Difference]:
    for old, new in paired(before, after, *keys):
        if old and new:
            if details := tuple(unlike(old.fields, new.fields)):
                runs = tuple(dict.fromkeys(old.runs + new.runs))
                yield Difference(
                    kind=kind, id=new.id, verb=Verb.CHANGED, subject=new.subject, details=details, runs=runs
                )
        elif only := old or new:
            verb = Verb.REMOVED if old else Verb.ADDED
            yield Difference(
                kind=kind, id=only.id, verb=verb, subject=only.subject, summary=only.summary, runs=only.runs
            )
