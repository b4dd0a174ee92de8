"""Where the user wants the search to begin, and what the engines of a run tell each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deap_csp.compiler.network import Flags, Floats, Ints, Longs
from deap_csp.model.annotations import Branching


@dataclass(frozen=True, eq=False)
class Start:
    """The user's. Trees try its values first."""

    values: Ints  # by variable; those that were not given are filled in greedily
    given: Ints  # by variable of the user's: its value, or -1
    is_suspect: Flags  # whether it is in a constraint that the given values break
    is_solution: bool

    def distance(self, values: Ints) -> int:
        """How many of the given values an assignment changes."""
        return int(np.count_nonzero((self.given >= 0) & (self.given != values[: len(self.given)])))


@dataclass(eq=False)
class Hints:
    """A blackboard. An array on it is replaced and never changed, so threads need no lock."""

    start: Start | None = None
    first: Ints | None = None  # for the first walk or population
    values: Ints | None = None  # the best of the last walk
    weights: Floats | None = None  # by variable: how often the last walk had to repair it
    candidates: Longs | None = None  # a bitset of the values that the trees have left at the root
    branching: Sequence[Branching] = ()  # that a file advises, on the numbers of its variables

    def narrow(self, candidates: Longs, first_word: Ints) -> None:
        """Unless a variable would be left without a value, as one may if there is no solution."""
        shared = candidates & (-1 if self.candidates is None else self.candidates)
        if np.logical_or.reduceat(shared, first_word[:-1]).all():
            self.candidates = shared

    def start_at_solution(self, values: Ints) -> None:
        self.start, self.first = Start(values, values, values < 0, is_solution=True), values

    def take_first(self) -> Ints | None:
        first, self.first = self.first, None
        return None if first is None else first.copy()
