"""A spanning forest, whose fundamental cycles are an integral cycle basis."""

from solver.engine.pesp.instance import Instance, Partition

Walk = list[tuple[int, int]]
"""Arcs by number, each with +1 where the walk follows its direction and -1 where it goes against it."""


class Forest:
    """Built from the narrowest arcs, which leaves each cycle few period jumps to choose from.

    Each tree is rooted at its lowest event. `order` lists every event after its parent.
    The first `preferred` arcs are taken before all others, however wide.
    """

    def __init__(self, instance: Instance, preferred: int = 0) -> None:
        self._arcs = arcs = instance.arcs
        self._period = instance.period
        parts = Partition(instance.events)
        neighbours: list[list[tuple[int, int, int]]] = [[] for _ in range(instance.events)]
        self.chords: list[int] = []
        others = sorted(range(preferred, len(arcs)), key=lambda number: (arcs[number].span, -arcs[number].weight))
        for number in (*range(preferred), *others):
            arc = arcs[number]
            if parts.join(arc.tail, arc.head):
                neighbours[arc.tail].append((arc.head, number, 1))
                neighbours[arc.head].append((arc.tail, number, -1))
            else:
                self.chords.append(number)

        self.roots = [event for event in range(instance.events) if parts.find(event) == event]
        self.order = list(self.roots)
        self.parent: dict[int, int] = {}
        self.step_to: dict[int, tuple[int, int]] = {}
        self._depth = dict.fromkeys(self.roots, 0)
        for event in self.order:
            for child, number, sign in neighbours[event]:
                if child not in self._depth:
                    self._depth[child] = self._depth[event] + 1
                    self.parent[child] = event
                    self.step_to[child] = (number, sign)
                    self.order.append(child)

    def cycle(self, chord: int) -> Walk:
        """The chord, and the tree arcs that lead from its head back to its tail."""
        walk = [(chord, 1)]
        start, end = self._arcs[chord].head, self._arcs[chord].tail
        while start != end:
            if self._depth[start] > self._depth[end]:
                number, sign = self.step_to[start]
                walk.append((number, -sign))
                start = self.parent[start]
            else:
                walk.append(self.step_to[end])
                end = self.parent[end]
        return walk

    def bridges(self) -> set[int]:
        """The arcs that lie on no cycle."""
        # Events that a cycle joins point towards their topmost one, so each tree arc is climbed once.
        above = list(range(len(self.order)))

        def top(event: int) -> int:
            while above[event] != event:
                above[event] = above[above[event]]
                event = above[event]
            return event

        for chord in self.chords:
            one, other = top(self._arcs[chord].tail), top(self._arcs[chord].head)
            while one != other:
                if self._depth[one] < self._depth[other]:
                    one, other = other, one
                above[one] = self.parent[one]
                one = top(one)
        return {number for event, (number, _) in self.step_to.items() if above[event] == event}

    def tight_timetable(self) -> list[int]:
        """Every root at time 0, and every tree arc at its lower bound. Chords may be violated."""
        times = [0] * len(self.order)
        for event in self.order[len(self.roots) :]:
            number, sign = self.step_to[event]
            times[event] = (times[self.parent[event]] + sign * self._arcs[number].low) % self._period
        return times
