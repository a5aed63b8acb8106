"""Pairs the elements of two lists, by one key after another."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeVar

Element = TypeVar("Element")


def paired(
    before: Sequence[Element], after: Sequence[Element], *keys: Callable[[Element], Hashable]
) -> Iterator[tuple[Element | None, Element | None]]:
    """Pair elements that agree in the first key, then of the rest those that agree in the second, and so on.

    What is left over comes with None. A key of None agrees with nothing.
    """
    partners: dict[int, int] = {}
    free = dict(enumerate(before))
    for key in keys:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for position, element in free.items():
            waiting[key(element)].append(position)
        waiting.pop(None, None)
        for position, element in enumerate(after):
            if position not in partners and (candidates := waiting.get(key(element))):
                partners[position] = candidates.popleft()
                del free[partners[position]]
    for element in free.values():
        yield element, None
    for position, element in enumerate(after):
        yield (before[partners[position]] if position in partners else None), element
