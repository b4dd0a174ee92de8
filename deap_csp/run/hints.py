"""Where the user wants the search to begin."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from deap_csp.compiler.network import Flags, Ints


@dataclass(eq=False)
class Start:
    """Trees try its values first, and a run's first walk or individual is `values`."""

    values: Ints  # by variable; those that were not given are filled in greedily
    given: Ints  # by variable of the user's: its value, or -1
    is_suspect: Flags  # whether it is in a constraint that the given values break
    is_solution: bool
    is_taken: bool = False

    def distance(self, values: Ints) -> int:
        """How many of the given values an assignment changes."""
        return int(np.count_nonzero((self.given >= 0) & (self.given != values[: len(self.given)])))
