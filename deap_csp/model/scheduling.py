"""Relations on tasks and boxes, whose sizes are among their operands."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from typing import Any

from deap_csp.model.relations import Relation
from deap_csp.model.values import exact, exactly
from deap_csp.pulse import paced


@dataclass(frozen=True)
class Boxes(Relation):
    """No two boxes overlap. The operands are all origins, box by box, and then all lengths.

    Two boxes are apart if, in some dimension, one ends where the other begins or before.
    """

    dimensions: int = 1
    zero_ignored: bool = True  # a box with a side of length 0 may lie anywhere

    def split(self, operands: Sequence[Any]) -> list[list[tuple[Any, Any]]]:
        """For each box, its (origin, length) in each dimension."""
        half = len(operands) // 2
        sides = list(zip(operands[:half], operands[half:]))
        return [sides[at : at + self.dimensions] for at in range(0, half, self.dimensions)]

    def holds(self, values: Sequence[Any]) -> bool:
        boxes = [[_span(*side) for side in box] for box in self.split(values)]
        if self.zero_ignored:
            boxes = [box for box in boxes if all(start != end for start, end in box)]
        are_in_line = self.dimensions == 1 and all(start < end for [(start, end)] in boxes)
        return all(
            any(one[1] <= other[0] or other[1] <= one[0] for one, other in zip(*pair))
            for pair in paced(pairwise(sorted(boxes)) if are_in_line else combinations(boxes, 2))
        )


@dataclass(frozen=True)
class Load(Relation):
    """At no time do the heights of the running tasks add up to more than the capacity.

    The operands are all starts, all lengths, all heights, and the capacity. A task runs from its
    start until just before its end.
    """

    def split(self, operands: Sequence[Any]) -> tuple[list[tuple[Any, Any, Any]], Any]:
        """(start, length, height) for each task, and the capacity."""
        count = len(operands) // 3
        columns = (operands[count * column : count * (column + 1)] for column in range(3))
        return list(zip(*columns)), operands[-1]

    def holds(self, values: Sequence[Any]) -> bool:
        tasks, capacity = self.split(values)
        changes: dict[Any, Any] = defaultdict(int)
        for origin, length, height in tasks:
            start, end = _span(origin, length)
            if start < end:
                changes[start] += exact(height)
                changes[end] -= exact(height)
        loads = accumulate(changes[time] for time in sorted(changes))
        return bool(max(loads, default=0) <= exact(capacity))


def _span(origin: Any, length: Any) -> tuple[Any, Any]:
    return exactly(origin), exactly(origin) + exactly(length)
